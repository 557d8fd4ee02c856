#pragma once

namespace flowlab {

/// The life of a worker process: does the runs that come on stdin and answers on stdout, until
/// stdin or its rank ends. Returns the exit status.
int serve_as_worker();

}  // namespace flowlab
