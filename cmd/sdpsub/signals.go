package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// echoTime covers the copies of one signal that arrive when a parent, such as
// timeout or make, forwards what the whole process group got.
const echoTime = time.Second

// interruptible returns a context that Ctrl-C, SIGTERM or a hang-up cancels.
// A later signal ends the process at once.
func interruptible() context.Context {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() { time.AfterFunc(echoTime, stop) })
	return ctx
}

// surviveClosedPipes keeps a reader that leaves early, such as head, from costing the solution file.
func surviveClosedPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }
