package memory

import (
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// leastRoom is what the Go runtime has reserved for its heap already, so it is there under any limit.
const leastRoom = 32 << 20

func available() int64 {
	root, total := os.DirFS("/"), int64(assumed)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		total = int64(info.Totalram) * int64(info.Unit)
	}
	total = min(total, cgroupLimit(root))
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_DATA, &limit) == nil && limit.Cur < math.MaxInt64 {
		total = min(total, int64(limit.Cur))
	}
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) == nil && limit.Cur < math.MaxInt64 {
		mapped := leadingInt(root, "proc/self/statm", 0) * int64(os.Getpagesize())
		total = min(total, max(int64(limit.Cur)-mapped, leastRoom))
	}
	return total
}
