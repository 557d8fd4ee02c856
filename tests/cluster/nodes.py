"""A real SLURM of several nodes on one machine, each with its own network, processes and TMPDIR.

The caller must be alone in network, mount and process namespaces of its own: then no packet can
leave, and nothing outlives it.
"""

import os
import signal
import subprocess
import time
from pathlib import Path

SUBNET = "10.77.0"


def shell(line):
    return subprocess.check_output(line, shell=True, text=True, timeout=120)


def wait_for(what, condition, seconds=400):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.5)


class Node:
    def __init__(self, folder, number):
        self.name = f"node{number}"
        self.address = f"{SUBNET}.{number}"
        self.keeper = subprocess.Popen(
            ["unshare", "--net", "--mount", "--uts", "--ipc", "--pid", "--fork", "--mount-proc",
             "sh", "-c", "while :; do sleep 600; done"], stderr=subprocess.DEVNULL)
        children = Path(f"/proc/{self.keeper.pid}/task/{self.keeper.pid}/children")
        wait_for(self.name, children.read_text)
        self.init = int(children.read_text())
        wait_for(self.name, lambda: Path(f"/proc/{self.init}/comm").read_text() == "sh\n")
        self.tmpdir = folder / "tmp"
        shell(f"ip link add name {self.name} type veth peer name eth0 netns {self.init} && "
              f"ip link set {self.name} master switch up")
        self.run(f"hostname {self.name} && ip link set lo up && ip link set eth0 up && "
                 f"ip address add {self.address}/24 dev eth0 && mount -t tmpfs none /dev/shm && "
                 f"mount -t tmpfs none {folder}/local && "
                 f"mount -t tmpfs -o size=8m none {self.tmpdir}")

    def run(self, line):
        subprocess.run(["nsenter", "--target", str(self.init), "--net", "--mount", "--uts", "--ipc",
                        "--pid", "sh", "-c", line], check=True, timeout=120)

    def cut_off(self):
        shell(f"ip link set {self.name} down")

    def fill_tmpdir(self):
        # Again and again, as the runs that end free a little.
        self.run(f"while :; do cat /dev/zero >>{self.tmpdir}/filler; sleep 0.2; done "
                 ">/dev/null 2>&1 &")

    def kill(self):
        """As a power cut would: it says goodbye to nobody."""
        self.cut_off()
        os.kill(self.init, signal.SIGKILL)


def start_cluster(folder, count):
    """Returns the nodes, once they are idle. They share `folder`, but for its tmp and local."""
    for name in ("state", "tmp", "local"):
        (folder / name).mkdir()
    shell(f"hostname head && ip link set lo up && ip link add name switch type bridge && "
          f"ip address add {SUBNET}.254/24 dev switch && ip link set switch up")
    (folder / "hosts").write_text(f"127.0.0.1 localhost\n{SUBNET}.254 head\n" + "".join(
        f"{SUBNET}.{number} node{number}\n" for number in range(1, count + 1)))
    shell(f"mount --bind {folder}/hosts /etc/hosts")
    (folder / "slurm.conf").write_text(f"""
ClusterName=drill
SlurmctldHost=head
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmctldPidFile={folder}/slurmctld.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdSpoolDir={folder}/local
SlurmdPidFile={folder}/local/slurmd.pid
SlurmdLogFile={folder}/%n.log
TmpFS={folder}/local
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=2
SlurmdParameters=config_overrides
SlurmdTimeout=30
ReturnToService=2
KillWait=5
NodeName=node[1-{count}] CPUs=1
PartitionName=all Nodes=ALL Default=YES State=UP
""")
    os.environ.update(SLURM_CONF=str(folder / "slurm.conf"), PATH=os.environ["PATH"] + ":/usr/sbin")
    shell(f"cd {folder} && (umask 077 && head -c 128 /dev/urandom >munge.key) && "
          f"munged --force --key-file={folder}/munge.key --socket={folder}/munge.socket "
          f"--pid-file={folder}/munged.pid --log-file={folder}/munged.log "
          f"--seed-file={folder}/munge.seed && slurmctld -c")
    nodes = [Node(folder, number) for number in range(1, count + 1)]
    for node in nodes:
        node.run("slurmd -c")
    wait_for("the nodes", lambda: shell("sinfo -h -N -o %T").split() == ["idle"] * count)
    return nodes
