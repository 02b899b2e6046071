package interop

import (
	"bytes"
	"context"
	"errors"
	"testing"
	"time"

	"github.com/hibiken/asynq"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

// shout writes its payload in capitals, unless the task's type tells it to fail.
func shout(ctx context.Context, task *asynq.Task) error {
	retried, _ := asynq.GetRetryCount(ctx)
	if task.Type() == "broken" || task.Type() == "flaky" && retried == 0 {
		return errors.New("out of order")
	}
	_, err := task.ResultWriter().Write(bytes.ToUpper(task.Payload()))
	return err
}

func TestAsynq(t *testing.T) {
	t.Parallel()
	const queue, tick = "default", 50 * time.Millisecond
	redis := asynq.RedisClientOpt{Addr: startServer(t, "asynq:*").Addr, Username: user, Password: password}
	client, inspector := asynq.NewClient(redis), asynq.NewInspector(redis)
	defer client.Close()
	defer inspector.Close()

	enqueue := func(name string, want asynq.TaskState, options ...asynq.Option) {
		options = append(options, asynq.TaskID(name), asynq.MaxRetry(1), asynq.Retention(time.Hour))
		info, err := client.Enqueue(asynq.NewTask(name, []byte(name)), options...)
		require.NoError(t, err)
		require.Equal(t, want, info.State)
	}
	due := time.Now().Add(2 * time.Second).Truncate(time.Second) // asynq keeps whole seconds
	enqueue("delayed", asynq.TaskStateScheduled, asynq.ProcessAt(due))
	for _, name := range []string{"plain", "flaky", "broken"} {
		enqueue(name, asynq.TaskStatePending)
	}
	_, err := client.Enqueue(asynq.NewTask("plain", nil), asynq.TaskID("plain"))
	require.ErrorIs(t, err, asynq.ErrTaskIDConflict)

	worker := asynq.NewServer(redis, asynq.Config{
		Concurrency: 2, TaskCheckInterval: tick, DelayedTaskCheckInterval: tick, LogLevel: asynq.ErrorLevel,
		RetryDelayFunc: func(int, error, *asynq.Task) time.Duration { return tick },
	})
	require.NoError(t, worker.Start(asynq.HandlerFunc(shout)))
	defer worker.Shutdown()

	await := func(name string, state asynq.TaskState) (info *asynq.TaskInfo) {
		testkit.Await(t, name+" to be "+state.String(), func() bool {
			info, err = inspector.GetTaskInfo(queue, name)
			require.NoError(t, err)
			return info.State == state
		})
		return info
	}
	assert.Equal(t, "PLAIN", string(await("plain", asynq.TaskStateCompleted).Result))
	flaky := await("flaky", asynq.TaskStateCompleted)
	assert.Equal(t, "FLAKY", string(flaky.Result))
	assert.Equal(t, 1, flaky.Retried)
	assert.Equal(t, "out of order", await("broken", asynq.TaskStateArchived).LastErr)
	delayed := await("delayed", asynq.TaskStateCompleted)
	assert.Equal(t, "DELAYED", string(delayed.Result))
	assert.WithinRange(t, delayed.CompletedAt, due, time.Now())

	stats, err := inspector.GetQueueInfo(queue)
	require.NoError(t, err)
	assert.Equal(t, 3, stats.Completed)
	assert.Equal(t, 1, stats.Archived)
	assert.Equal(t, 6, stats.ProcessedTotal)
	assert.Equal(t, 3, stats.FailedTotal)
}
