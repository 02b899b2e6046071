package command

import "strings"

// Help declares the HELP subcommand of a container, which lists the others.
func Help(container, since string) Spec {
	return Spec{
		Name: container + "|help", Arity: 2, Flags: Loading | Stale, Run: help,
		Since: since, Summary: "Lists the subcommands.",
	}
}

func help(c *Call) error {
	container := c.Spec.Parent
	lines := make([][2]string, len(container.Subcommands))
	for i, sub := range container.Subcommands {
		lines[i] = [2]string{strings.TrimSpace(strings.ToUpper(sub.Word()) + " " + sub.Syntax), sub.Summary}
	}
	return c.HelpReply(container.Name, lines)
}

// HelpReply replies with the usage and the summary of each subcommand.
func (c *Call) HelpReply(container string, lines [][2]string) error {
	c.Out.Array(1 + 2*len(lines))
	c.Out.Simple(strings.ToUpper(container) + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:")
	for _, line := range lines {
		c.Out.Simple(line[0])
		c.Out.Simple("    " + line[1])
	}
	return nil
}
