package config

func (c *Config) securitySettings() table {
	return table{
		{name: "protected-mode", def: "yes", value: boolean(&c.ProtectedMode),
			doc: "Serve only local clients for as long as no password is set."},
		{name: "requirepass", value: text(&c.RequirePass), flags: sensitive,
			doc: "Password that clients must give to AUTH; empty for none."},
		{name: "enable-debug-command", def: "no", value: enum(&c.EnableDebugCommand, "no", "yes", "local"), flags: immutable,
			doc: "Who may run DEBUG: nobody, every client, or local clients."},
		{name: "enable-protected-configs", def: "no", value: enum(&c.EnableProtectedConfigs, "no", "yes", "local"), flags: immutable,
			doc: "Who may change a protected setting such as dir: nobody, every client, or local clients."},
	}
}
