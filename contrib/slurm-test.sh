#!/bin/sh
# Tries sdpsub.sbatch on a throwaway one-node Slurm. The daemons run in namespaces of
# their own, with no network, and end with this script. It needs root.
#
# usage: slurm-test.sh SDPSUB
set -eu

fail() {
	echo "slurm-test: $*" >&2
	exit 1
}

if [ "${1-}" != --inside ]; then
	[ $# -eq 1 ] || fail "usage: slurm-test.sh SDPSUB"
	[ "$(id -u)" -eq 0 ] || fail "making namespaces needs root"
	for program in slurmctld slurmd sbatch munged ip; do
		command -v $program >/dev/null ||
			fail "$program is missing; on Debian, run: apt-get install slurmctld slurmd slurm-client munge iproute2"
	done
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	trap 'exit 1' INT TERM
	timeout -s KILL 300 unshare --net --uts --pid --mount-proc --kill-child \
		sh "$0" --inside "$(realpath "$1")" "$work"
	exit
fi

contrib=$(dirname "$(realpath "$0")")
export SDPSUB="$2" SLURM_CONF="$3/slurm.conf"
work=$3
cd "$work"
trap '[ $? -eq 0 ] || tail -n 20 ./*.log >&2' EXIT

await() {
	for _ in $(seq 120); do
		"$@" 2>/dev/null && return
		sleep 0.5
	done
	fail "gave up waiting for: $*"
}

node_is_idle() { [ "$(sinfo --noheader --format=%T)" = idle ]; }

start_slurm() {
	hostname localhost
	ip link set lo up
	# Slurm's name look-ups want an address besides 127.0.0.1.
	ip address add 127.0.0.2/8 dev lo
	mkdir state spool
	(umask 077 && head -c 128 /dev/urandom >munge.key)
	cat >"$SLURM_CONF" <<-END
		ClusterName=sdpsub
		SlurmctldHost=localhost
		SlurmUser=root
		AuthInfo=socket=$work/munge.socket
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_interval=1
		SlurmdParameters=config_overrides
		StateSaveLocation=$work/state
		SlurmdSpoolDir=$work/spool
		SlurmctldPidFile=$work/slurmctld.pid
		SlurmdPidFile=$work/slurmd.pid
		NodeName=localhost CPUs=2
		PartitionName=main Nodes=localhost Default=YES
	END
	munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
		--pid-file="$work/munged.pid" --seed-file="$work/munge.seed" >munged.log 2>&1 &
	await test -S munge.socket
	slurmctld -D >slurmctld.log 2>&1 &
	slurmd -D >slurmd.log 2>&1 &
	await node_is_idle
}

# submit ARRAY runs the batch as a job array, and prints the number of runs that its tasks made.
submit() {
	rm -f sdpsub-*.log
	sbatch --quiet --wait --array="$1" "$contrib/sdpsub.sbatch" batch problems --out results >&2 || fail "a task failed"
	cat sdpsub-*.log | grep -c '^\[' || true
}

start_slurm
for i in 1 2 3 4 5 6 7; do
	mkdir -p "problems/set $i"
	cp "$contrib/../testdata/petersen-theta.dat-s" "problems/set $i/"
done

runs=$(submit 1-3)
[ "$runs" -eq 7 ] || fail "three tasks made $runs runs for seven problems"
rm "$(find results -name '*.json' | head -n 1)"
runs=$(submit 0-10:10)
[ "$runs" -eq 1 ] || fail "resuming made $runs runs for one lost result"

"$SDPSUB" report results
[ "$(grep -c ',optimal,' results/summary.csv)" -eq 7 ] || fail "the report lacks some problems"
echo "slurm-test: passed on $(sbatch --version)"
