package num

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParseInt(t *testing.T) {
	for text, want := range map[string]int64{
		"0": 0, "7": 7, "-10": -10, "9223372036854775807": math.MaxInt64, "-9223372036854775808": math.MinInt64,
	} {
		got, ok := ParseInt([]byte(text))
		assert.True(t, ok, text)
		assert.Equal(t, want, got)
	}
	for _, text := range []string{
		"", "-", "+1", "-0", "01", "-01", " 1", "1 ", "1.0", "1_0", "--1",
		"9223372036854775808", "-9223372036854775809", "18446744073709551617",
	} {
		_, ok := ParseInt([]byte(text))
		assert.False(t, ok, text)
	}
}

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"": 0, "kb": 0, "007": 7, "5b": 5, "2k": 2000, "2KB": 2048, "3m": 3e6, "3Mb": 3 << 20, "4G": 4e9, "4gb": 4 << 30,
	} {
		got, ok := ParseBytes(text)
		assert.True(t, ok, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"-1", "+1", "1 kb", "1.5gb", "1tb", "1\u212a", "8589934592gb", "9223372036854775808"} {
		_, ok := ParseBytes(text)
		assert.False(t, ok, text)
	}
}

func TestParseFloat(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, "+1.5": 1.5, "-0": math.Copysign(0, -1), ".5": 0.5, "5.": 5, "007": 7, "1E3": 1000, "5e-324": 5e-324,
		"0e99999999999999999999": 0, "0x1e": 30, "-0X.8p-1": -0.25, "+inf": math.Inf(1), "-INFINITY": math.Inf(-1),
	} {
		got, ok := ParseFloat([]byte(text))
		assert.True(t, ok, text)
		assert.Equal(t, math.Float64bits(want), math.Float64bits(got), text)
	}
	for _, text := range []string{"1e309", "-1e309", "1e-400", "0x1p1024"} {
		_, ok := ParseFloat([]byte(text))
		assert.False(t, ok, text)
	}
}

func TestMalformedFloatsAreRefused(t *testing.T) {
	for _, text := range []string{
		"", ".", "-", "e1", "1e", "1e+", "1p1", " 1", "1 ", "1\x00", "1_0", "0x1_0p0", "0x", "0x.", "0b1", "nan", "infin", "+-1",
	} {
		_, ok := ParseFloat([]byte(text))
		assert.False(t, ok, text)
		assert.False(t, ValidDecimal([]byte(text)), text)
	}
}

func TestParsingDoesNotAllocate(t *testing.T) {
	for _, text := range []string{"12", "-1.7976931348623157e+308", "0x1f", "inf", "junk"} {
		b := []byte(text)
		assert.Zero(t, testing.AllocsPerRun(10, func() { ParseInt(b); ParseFloat(b) }), text)
	}
}

func TestAddDecimal(t *testing.T) {
	for _, tt := range [][3]string{
		{"1", "-3", "-2"},
		{"10.50", "0.1", "10.6"},
		{"0.1", "0.2", "0.3"},
		{"5.0e3", "2.0e2", "5200"},
		{"1000", "0.1", "1000.09999999999999998"},
		{"0x10", "0x.8", "16.5"},
		{"9223372036854775807", "1", "9223372036854775808"},
		{"-9223372036854775808", "-1", "-9223372036854775809"},
		{"18446744073709551616", "1", "18446744073709551616"},
		{"1e30", "0", "1000000000000000000024696061952"},
		{"0", "-1e-18", "0"},
		{"0", "6e-18", "0.00000000000000001"},
		{"1e-4940", "1e-4940", "0"},
		{"1e4932", "-1e4932", "0"},
	} {
		sum, err := AddDecimal([]byte(tt[0]), []byte(tt[1]))
		require.NoError(t, err, tt)
		assert.Equal(t, tt[2], string(sum), tt)
	}
}

func TestAddDecimalErrors(t *testing.T) {
	for operands, want := range map[[2]string]error{
		{"x", "1"}: ErrNotFloat, {"inf", "nan"}: ErrNotFloat,
		{"1", "inf"}: errNotFinite, {"inf", "-inf"}: errNotFinite, {"1e4932", "1e4932"}: errNotFinite,
	} {
		_, err := AddDecimal([]byte(operands[0]), []byte(operands[1]))
		assert.ErrorIs(t, err, want, operands)
	}
}

func TestValidDecimalHasTheRangeOfALongDouble(t *testing.T) {
	for text, want := range map[string]bool{
		"1": true, "inf": true, "1.18e4932": true, "1.19e4932": false, "2e-4951": true, "1e-4951": false,
		"0x1p16383": true, "0x1p16384": false, "0x1.1p-16446": true, "0x1p-16446": false,
		"1e999999999999": false, "1e-999999999999": false, "0x1p999999999999": false, "0e999999999999": true,
		strings.Repeat("0", 5119): true, strings.Repeat("0", 5120): false,
	} {
		assert.Equal(t, want, ValidDecimal([]byte(text)), "%.20s", text)
	}
}
