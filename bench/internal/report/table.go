package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table is a Markdown table, padded so that it also reads well in a terminal.
type Table struct {
	labels int
	rows   [][]string
}

// NewTable starts a table. Its first labels columns are aligned left, and the rest right.
func NewTable(labels int, header ...string) *Table {
	t := &Table{labels: labels}
	t.Add(header...)
	return t
}

// Add appends a row with one cell for each column.
func (t *Table) Add(cells ...string) {
	escape := strings.NewReplacer("|", `\|`, "\n", " ", "\r", " ")
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = escape.Replace(cell)
	}
	t.rows = append(t.rows, row)
}

// String returns the table's lines.
func (t *Table) String() string {
	lines := make([]string, len(t.rows)+1)
	for column := range t.rows[0] {
		width := 3
		for _, row := range t.rows {
			width = max(width, utf8.RuneCountInString(row[column]))
		}
		format, rule := "| %*s ", strings.Repeat("-", width-1)+":"
		if column < t.labels {
			format, rule = "| %-*s ", strings.Repeat("-", width)
		}
		lines[0] += fmt.Sprintf(format, width, t.rows[0][column])
		lines[1] += fmt.Sprintf(format, width, rule)
		for i, row := range t.rows[1:] {
			lines[i+2] += fmt.Sprintf(format, width, row[column])
		}
	}
	return strings.Join(lines, "|\n") + "|\n"
}

// Count writes a number that is not negative with commas between its thousands.
func Count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}

// Fixed writes a number with a given count of decimals.
func Fixed(x float64, decimals int) string { return strconv.FormatFloat(x, 'f', decimals, 64) }
