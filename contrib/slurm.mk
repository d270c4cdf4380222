# make slurm-test   try contrib/sdpsub.sbatch on a throwaway one-node Slurm (as root)

.PHONY: slurm-test
slurm-test: build
	sh contrib/slurm-test.sh bin/sdpsub
