package aof

// worker runs blocking tasks on a goroutine of its own, in order, and hands each
// result back to the goroutine that owns the log.
type worker struct {
	tasks   chan task
	results chan func()
	open    int // tasks whose results have not been taken
}

type task struct {
	run  func() error
	then func(error)
}

// maxTasks is more than a log has under way: a sync, and the steps of a rewrite.
const maxTasks = 16

func startWorker(wake func()) *worker {
	w := &worker{tasks: make(chan task, maxTasks), results: make(chan func(), maxTasks)}
	go func() {
		for t := range w.tasks {
			err := t.run()
			w.results <- func() { t.then(err) }
			wake()
		}
	}()
	return w
}

func (w *worker) do(run func() error, then func(error)) {
	w.open++
	w.tasks <- task{run, then}
}

// collect takes the results that are there.
func (w *worker) collect() {
	for len(w.results) > 0 {
		w.takeResult()
	}
}

// drain waits for every task, and for those that their results lead to.
func (w *worker) drain() {
	for w.open > 0 {
		w.takeResult()
	}
}

func (w *worker) takeResult() {
	then := <-w.results
	w.open--
	then()
}

func (w *worker) stop() {
	w.drain()
	close(w.tasks)
}
