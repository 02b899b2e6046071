package report

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMedian(t *testing.T) {
	assert.Equal(t, 2.0, Median([]float64{9, 1, 2}))
	assert.Equal(t, 2.5, Median([]float64{9, 1, 3, 2}))
}

func TestRatioPairsTheRounds(t *testing.T) {
	assert.Equal(t, "3.00x (0.50-4.00)", Ratio([]float64{4, 5, 60}, []float64{1, 10, 20}))
}

func TestTableAlignsAndEscapes(t *testing.T) {
	table := NewTable(1, "name", "µs")
	table.Add("a|b\nc", Count(1_002_003))
	assert.Equal(t, `| name   |        µs |
| ------ | --------: |
| a\|b c | 1,002,003 |
`, table.String())
}
