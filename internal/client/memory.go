package client

import "unsafe"

// Interest is a kind of name that other packages keep on a client's behalf.
type Interest uint8

// The kinds of interest.
const (
	Watches Interest = iota
	Subscriptions
	Prefixes // that it tracks
	Waits    // the arguments of the command that blocks it

	interestKinds
)

// interestSize is about what a roster needs for a name, besides its bytes: a
// seat, a queue, and an entry in each of two maps.
const interestSize = 128

// Charge adds a name of some length to the client's memory.
func (cl *Client) Charge(kind Interest, length int) {
	cl.interests[kind] += interestSize + length
	cl.recount()
}

// Refund undoes a Charge.
func (cl *Client) Refund(kind Interest, length int) {
	cl.interests[kind] -= interestSize + length
	cl.recount()
}

// RefundAll undoes every Charge of a kind.
func (cl *Client) RefundAll(kind Interest) {
	cl.interests[kind] = 0
	cl.recount()
}

// Memory returns the bytes held for the client.
func (cl *Client) Memory() int { return cl.ownMemory() + cl.Conn.Memory() }

// ownMemory leaves out the connection's buffers, which the loop adds up.
func (cl *Client) ownMemory() int {
	size := int(unsafe.Sizeof(*cl)+unsafe.Sizeof(*cl.Conn)) + cap(cl.Out.Buf) + cl.Queue.memory() +
		len(cl.Name) + len(cl.LibName) + len(cl.LibVersion)
	for _, bytes := range &cl.interests {
		size += bytes
	}
	return size
}

// recount brings the client's part of the total up to date.
func (cl *Client) recount() {
	size := 0
	if !cl.Is(Closed) {
		size = cl.ownMemory()
	}
	cl.registry.memory += size - cl.counted
	cl.counted = size
}

// Memory returns the bytes held for all clients, in constant time. It may lack
// the last few replies of this turn.
func (r *Registry) Memory() int64 {
	buffers, _ := r.loop.Memory()
	return int64(r.memory + buffers)
}
