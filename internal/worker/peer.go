package worker

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/sdpsub/sdpsub/internal/atomicfile"
	"github.com/sdpsub/sdpsub/internal/peers"
	"github.com/sdpsub/sdpsub/internal/record"
	"github.com/sdpsub/sdpsub/sdp"
	"github.com/sdpsub/sdpsub/sdpa"
)

// peer is another solver.
type peer struct {
	*worker
	peers.Peer
}

// preparePeer writes p out afresh, since each peer misreads some spellings of a problem, often silently.
func (w *worker) preparePeer(p *sdp.Problem) (peer, error) {
	found, ok := peers.Named(w.Solver.Name)
	if !ok {
		return peer{}, fmt.Errorf("there is no solver called %q", w.Solver.Name)
	}
	return peer{w, found}, atomicfile.Write(w.inScratch(peers.ProblemFile), func(out io.Writer) error { return sdpa.Write(out, p) })
}

func (p peer) prepare(bare bool) ([]string, error) {
	call := p.Call(peers.Options{Tol: p.Settings.Tol, Threads: p.Settings.Threads, Solution: !bare && p.wantsSolution()})
	for name, content := range call.Files {
		if err := os.WriteFile(p.inScratch(name), []byte(content), 0o600); err != nil {
			return nil, err
		}
	}
	return call.Args, nil
}

func (peer) patience(limit time.Duration) time.Duration { return limit }

func (p peer) read(run *launch) (record.Outcome, error) {
	return p.Parse(run.stdout.String() + "\n" + run.stderr.String()), p.checkScratch()
}
