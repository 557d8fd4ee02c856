#include "runner/commands/command.hpp"
