// Package observe shows operators what commands do and how long they take:
// INFO commandstats and latencystats, SLOWLOG, LATENCY and MONITOR.
//
// Every command is timed. In a pipeline the end of one is the beginning of the
// next, so that each costs one reading of a stopwatch. The package belongs to
// the event loop, and copies the arguments that it keeps.
package observe

import (
	"math"
	"time"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/observe/stopwatch"
)

// Observer hears of every command that a server runs or refuses.
type Observer struct {
	cfg       *config.Config
	unixMicro func() int64
	table     *command.Table

	watch stopwatch.Stopwatch
	lap   stopwatch.Reading // when the last command ended, or zero if other work has followed
	// notable is the least duration that the slow log or the latency monitor wants.
	notable time.Duration

	usage       []usage // by command ID
	commandTime time.Duration
	slowlog     slowlog
	events      map[string]*series
	monitors    monitors
}

// New returns an Observer that reads the wall clock with unixMicro.
func New(cfg *config.Config, unixMicro func() int64) *Observer {
	o := &Observer{cfg: cfg, unixMicro: unixMicro, watch: stopwatch.New(), events: map[string]*series{}}
	o.Apply()
	return o
}

// Start comes before the first command.
func (o *Observer) Start(table *command.Table) {
	o.table = table
	o.ResetStats()
}

// Apply follows a change of settings.
func (o *Observer) Apply() {
	const never = math.MaxInt64 / int64(time.Millisecond)
	o.notable = math.MaxInt64
	if micros := o.cfg.SlowlogThreshold; micros >= 0 {
		o.notable = time.Duration(min(micros, never)) * time.Microsecond
	}
	if millis := o.cfg.LatencyThreshold; millis > 0 {
		o.notable = min(o.notable, time.Duration(min(millis, never))*time.Millisecond)
	}
}

// Break says that the time since the last command is not part of the next.
func (o *Observer) Break() { o.lap = 0 }

// Begin comes before a command runs. Its result is for End or Suspend.
func (o *Observer) Begin(c *command.Call, spec *command.Spec, args [][]byte) (began stopwatch.Reading) {
	if len(o.monitors.clients) > 0 && spec.Is(command.SkipMonitor) {
		o.show(c, spec, args) // A script is shown before its commands.
	}
	if began, o.lap = o.lap, 0; began == 0 {
		began = o.watch.Read()
	}
	return began
}

// End follows a command that has its reply.
func (o *Observer) End(cl *client.Client, c *command.Call, spec *command.Spec, args [][]byte, began stopwatch.Reading, failed bool) {
	o.lap = o.watch.Read()
	took := o.watch.Between(began, o.lap)
	if !c.Scripted && !cl.Is(client.InMulti) { // Those count as part of another.
		o.commandTime += took
	}
	if len(o.monitors.clients) > 0 {
		o.showOnce(cl, c, spec, args)
	}
	o.record(cl, spec, args, took, failed)
}

// Suspend follows a command that has blocked. The time that it waits does not count.
func (o *Observer) Suspend(cl *client.Client, spec *command.Spec, args [][]byte, began stopwatch.Reading) {
	took := o.watch.Between(began, o.watch.Read())
	if len(o.monitors.clients) > 0 {
		o.showOnce(cl, &cl.Call, spec, args)
	}
	cl.Spent += max(took, 1)
	o.commandTime += took
}

// Interrupted follows a blocked command that gets its reply without running again.
func (o *Observer) Interrupted(cl *client.Client, spec *command.Spec, args [][]byte, failed bool) {
	o.record(cl, spec, args, 0, failed)
}

// Refused counts a request that was not let run.
func (o *Observer) Refused(cl *client.Client, spec *command.Spec) {
	if cl.Spent = 0; spec != nil {
		o.usage[spec.ID].rejected++
	}
}

func (o *Observer) record(cl *client.Client, spec *command.Spec, args [][]byte, took time.Duration, failed bool) {
	took, cl.Spent = took+cl.Spent, 0
	u := &o.usage[spec.ID]
	u.calls++
	u.total += took
	if failed {
		u.failed++
	}
	if o.cfg.LatencyTracking {
		if u.durations == nil {
			u.durations = new(histogram)
		}
		u.durations.add(took)
	}
	if took >= o.notable {
		o.noteSlow(cl, spec, args, took)
	}
}

func (o *Observer) noteSlow(cl *client.Client, spec *command.Spec, args [][]byte, took time.Duration) {
	if spec.Is(command.Fast) {
		o.Event(fastCommand, took)
	} else {
		o.Event(slowCommand, took)
	}
	if micros := o.cfg.SlowlogThreshold; micros >= 0 && took.Microseconds() >= micros && !spec.Is(command.SkipSlowlog) {
		o.slowlog.add(slowEntry{
			at: o.unixSeconds(), took: took, args: abridge(spec.Shown(args)), addr: cl.Addr(), name: cl.Name,
		}, o.cfg.SlowlogMaxLen)
	}
	o.Break()
}

func (o *Observer) unixSeconds() int64 { return o.unixMicro() / 1e6 }
