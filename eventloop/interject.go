package eventloop

// Interject takes a turn from inside a Data call that will not return soon, so
// that other connections are answered meanwhile. The turn does not wait, and
// runs neither timers nor posted functions. The connection whose Data call is
// under way gets no callback, and its input stays valid.
func (l *Loop) Interject() error {
	if l.outerScratch == nil {
		l.outerScratch = make([]byte, scratchSize)
	}
	for _, c := range l.due {
		if c.offerIn == l.turn {
			c.offerIn = 0
			c.Resume()
		}
	}
	due, outer := l.due, l.offering
	l.turn++
	l.due, l.resumed, l.interrupted = l.resumed, nil, outer
	l.scratch, l.outerScratch = l.outerScratch, l.scratch

	err := l.driver.poll(0)
	l.handshakes.advance()
	l.offerDue()
	l.reap()
	l.handler.BeforeWrite()
	l.flush()

	l.scratch, l.outerScratch = l.outerScratch, l.scratch
	l.due, l.offering, l.interrupted = due, outer, nil
	return err
}

// takeLateInput follows a Data call, with what a driver received for its
// connection during an interjection.
func (c *Conn) takeLateInput() {
	if late := c.loop.late; late != nil && c.loop.interrupted == nil {
		if c.loop.late = nil; c.wantsInput() {
			c.keep(late)
			c.Resume()
		}
	}
}
