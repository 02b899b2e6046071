package client

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"gyre/eventloop"
	"gyre/internal/command"
	"gyre/internal/logging"
	"gyre/resp"
)

// Registry is the set of connected clients.
type Registry struct {
	// BytesOut counts the bytes of all replies.
	BytesOut int64
	Errors   ErrorStats
	// OverLimit counts the clients that were closed for their unsent output.
	OverLimit int64
	// Evicted counts the clients that were closed for maxmemory-clients.
	Evicted int64
	// PrimaryFailed, if not nil, is told of each error in a command from the primary.
	PrimaryFailed func(error)

	log       *logging.Logger
	loop      *eventloop.Loop
	env       *command.Env
	byID      map[int64]*Client
	lastID    int64
	unflushed []*Client
	postponed []*Client
	holds     []hold
	slow      []*Client // over their soft limits
	memory    int       // of all clients, apart from their connections' buffers
	spared    int       // clients with NoEvict

	current     *Client     // whose request is being served
	pushes      resp.Writer // for current
	interrupted *Client     // whose request has been set aside
}

// NewRegistry returns an empty registry.
func NewRegistry(loop *eventloop.Loop, env *command.Env, log *logging.Logger) *Registry {
	return &Registry{log: log, loop: loop, env: env, byID: map[int64]*Client{}}
}

// Add makes a client of a new connection.
func (r *Registry) Add(conn *eventloop.Conn) *Client {
	r.lastID++
	now := r.env.Keyspace.Now()
	cl := &Client{Conn: conn, ID: r.lastID, Created: now, LastActive: now, registry: r}
	cl.Out.Grower = (*grower)(cl)
	cl.Call = command.Call{Env: r.env, DB: r.env.Keyspace.DB(0), Out: &cl.Out, Caller: cl}
	cl.Call.MayBlock = true
	r.byID[cl.ID] = cl
	cl.recount()
	return cl
}

// ResetStats zeroes the counters.
func (r *Registry) ResetStats() { r.BytesOut, r.OverLimit, r.Evicted, r.Errors = 0, 0, 0, ErrorStats{} }

// Len returns the number of clients.
func (r *Registry) Len() int { return len(r.byID) }

// ByID returns the client with an ID, or nil.
func (r *Registry) ByID(id int64) *Client { return r.byID[id] }

// All yields the clients in no order. They may be closed meanwhile.
func (r *Registry) All() iter.Seq[*Client] { return maps.Values(r.byID) }

// Sorted returns the clients, oldest first.
func (r *Registry) Sorted() []*Client {
	return slices.SortedFunc(r.All(), func(a, b *Client) int { return cmp.Compare(a.ID, b.ID) })
}

// Current returns the client whose request is being served, or nil.
func (r *Registry) Current() *Client { return r.current }

// Interrupt sets the current request aside, so that others can be served.
func (r *Registry) Interrupt() (resume func()) {
	pushes := r.pushes
	r.interrupted, r.current, r.pushes = r.current, nil, resp.Writer{}
	return func() { r.current, r.interrupted, r.pushes = r.interrupted, nil, pushes }
}

// Postpone leaves a client's next request unread until ResumePostponed.
func (cl *Client) Postpone() {
	cl.Flags |= Postponed
	cl.registry.postponed = append(cl.registry.postponed, cl)
}

// Delay is Postpone for a request that Redis would have run at once. It runs even
// if the client leaves meanwhile.
func (cl *Client) Delay() {
	cl.Postpone()
	cl.Conn.KeepOpen(true)
}

// ResumePostponed has the postponed clients try again, earliest first.
func (r *Registry) ResumePostponed() {
	for _, cl := range r.postponed {
		cl.Flags &^= Postponed
		cl.Conn.KeepOpen(false)
		cl.Conn.Resume()
	}
	r.postponed = nil
}
