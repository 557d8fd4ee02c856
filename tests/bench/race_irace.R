# irace with its defaults, looking runs up in a table of RPDs by setting and instance.
# Usage: Rscript race_irace.R TABLE.csv RUNS SEEDS. Prints for each seed: runs made, elites.
suppressMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)
rpd <- as.matrix(read.csv(arguments[1], row.names = 1))
parameters <- readParameters(text = '
  init         "" c (isc, neh, random)
  k            "" o (2, 3, 4, 5, 6, 7, 8)
  local_search "" c (vnd, rs, none)
  rebuild      "" c (dr, mdr0, mdr1, mdr2)
  temperature  "" o (0, 0.25, 0.5)')
forbidden <- tempfile()
writeLines('local_search == "none" & rebuild == "mdr2"', forbidden)
setting_of <- function(configurations) do.call(paste, configurations[parameters$names])

for (seed in seq_len(as.integer(arguments[3]))) {
  made <- 0
  look_up <- function(experiment, scenario) {
    made <<- made + 1
    list(cost = rpd[setting_of(experiment$configuration), experiment$instance])
  }
  capture.output(elites <- irace(list(
    targetRunner = look_up, instances = colnames(rpd), maxExperiments = as.integer(arguments[2]),
    deterministic = TRUE, forbiddenFile = forbidden, logFile = "", seed = seed), parameters))
  cat(made, setting_of(elites), sep = ",")
  cat("\n")
}
