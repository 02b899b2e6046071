package command

import "strings"

// Flag is a property of a command, or a set of them.
type Flag uint32

// The flags that COMMAND INFO shows, in its order.
const (
	Write          Flag = 1 << iota // may change the keyspace
	ReadOnly                        // reads the keyspace and does not change it
	DenyOOM                         // may need more memory
	Admin                           // is for operators
	PubSub                          // is about channels
	NoScript                        // is refused in scripts
	Blocking                        // may make the client wait
	Loading                         // is allowed while data loads
	Stale                           // is allowed on a replica that has lost its primary
	SkipMonitor                     // is hidden from MONITOR
	SkipSlowlog                     // is hidden from SLOWLOG
	Fast                            // takes constant or logarithmic time
	Asking                          // implies ASKING in a cluster
	NoAuth                          // is allowed before AUTH
	NoMandatoryKey                  // may have no keys
	NoAsyncLoading                  // is refused while a replica loads beside its old data
	NoMulti                         // is refused in a transaction
	MovableKeys                     // has keys that first, last and step cannot describe; set by the table
	AllowBusy                       // is allowed while a script is busy

	// The rest are not shown.

	MayReplicate // is not a write but may reach replicas
	Protected    // needs enable-debug-command
	Immediate    // runs at once in a transaction, and is not queued
	Subscribed   // is allowed to a RESP2 client that has subscriptions
	Brief        // is as quick as a Fast command, though Redis does not call it so
	FindsMember  // looks for argument 2 in the hash or set at argument 1
	Sweeping     // may expire keys that it does not name, which need no transaction
	System       // is for servers and test suites, and not for applications
)

// Names returns the names of the flags that COMMAND INFO shows.
func (f Flag) Names() []string {
	return bitNames(uint64(f), "write readonly denyoom admin pubsub noscript blocking loading stale skip_monitor "+
		"skip_slowlog fast asking no_auth no_mandatory_keys no_async_loading no_multi movablekeys allow_busy")
}

// Category is an ACL category, or a set of them.
type Category uint32

// The ACL categories, in Redis' order.
const (
	CatKeyspace Category = 1 << iota
	CatRead
	CatWrite
	CatSet
	CatSortedSet
	CatList
	CatHash
	CatString
	CatBitmap
	CatHyperLogLog
	CatGeo
	CatStream
	CatPubSub
	CatAdmin
	CatFast
	CatSlow
	CatBlocking
	CatDangerous
	CatConnection
	CatTransaction
	CatScripting

	AllCategories = CatScripting<<1 - 1
)

// Names returns the names of the categories, without the @.
func (c Category) Names() []string {
	return bitNames(uint64(c), "keyspace read write set sortedset list hash string bitmap hyperloglog geo stream "+
		"pubsub admin fast slow blocking dangerous connection transaction scripting")
}

// CategoryNamed returns the category with a name in any case, or zero.
func CategoryNamed(name string) Category {
	for i, known := range AllCategories.Names() {
		if strings.EqualFold(name, known) {
			return 1 << i
		}
	}
	return 0
}

// impliedCategories returns the categories that follow from a command's flags.
func impliedCategories(s *Spec) Category {
	var c Category
	for flag, category := range map[Flag]Category{
		Write: CatWrite, Admin: CatAdmin | CatDangerous, PubSub: CatPubSub, Fast: CatFast, Blocking: CatBlocking,
	} {
		if s.Is(flag) {
			c |= category
		}
	}
	if s.Is(ReadOnly) && s.ACL&CatScripting == 0 {
		c |= CatRead
	}
	if !s.Is(Fast) {
		c |= CatSlow
	}
	return c
}

// bitNames picks the i-th of the names for each bit i that is set.
func bitNames(set uint64, names string) []string {
	var picked []string
	for i, name := range strings.Fields(names) {
		if set&(1<<i) != 0 {
			picked = append(picked, name)
		}
	}
	return picked
}
