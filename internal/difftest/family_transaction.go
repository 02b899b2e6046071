package difftest

// Transactions end more often than they begin, so that most are
// short enough to hold no refused command and most commands run outside one.
func transactionFamily() family {
	return family{
		name: "transaction",
		commands: []command{
			{template: "MULTI"},
			{template: "EXEC", weight: often},
			{template: "DISCARD", weight: seldom},
			{template: "WATCH key..."},
			{template: "UNWATCH", weight: seldom},
			{template: "(PING [value]|ECHO value|INCR key)"},
			{template: "NOSUCHCOMMAND [value...]", weight: seldom},
		},
	}
}
