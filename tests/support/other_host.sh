#!/bin/sh
# Takes the place of ssh for mpirun: runs the command on this machine, under the given host name.
host=$1
shift
exec unshare --uts sh -c "hostname $host && $*"
