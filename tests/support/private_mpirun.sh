#!/bin/sh
# mpirun listens on every interface whatever it is told, so it gets a network with loopback alone.
exec unshare --net --map-current-user --keep-caps \
  sh -c 'ip link set lo up && exec "$@"' sh "${MPIRUN:-mpirun}" "$@"
