package difftest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gyre/resp"
)

func geoFamily() family {
	const (
		area    = " (FROMMEMBER place|FROMLONLAT lon lat) (BYRADIUS size unit|BYBOX size size unit)"
		details = " [WITHCOORD] [WITHDIST] [WITHHASH]"
		// Which of many equally distant members a plain COUNT keeps is each server's own
		// choice, so it is sent only to keys that other families do not fill with equal scores.
		anyCount  = " [ASC|DESC] [COUNT count ANY]"
		bestCount = " [ASC|DESC] COUNT count"
		// Distances can differ in the last bit, so they are stored in a key that does not stay.
		distances = "geo:distances"
	)
	readDistances := []command{
		{template: "ZRANGE " + distances + " 0 -1 WITHSCORES", rule: nearlyEqual},
		{template: "DEL " + distances},
	}
	atlas := oneOf("geo:0", "geo:1")
	return family{
		name: "geo",
		words: words{
			"atlas": atlas,
			"map":   anyOf(atlas, sharedWords()["key"]),
			"place": mostly(anyOf(letters(1, 2), between(0, 12)), letters(0, 80)),
			"lon":   mostly(anyOf(degrees(12, 14), degrees(-180, 180)), anyOf(degrees(179, 180.1), degrees(-180.1, -179), oneOf("180", "-180"))),
			"lat":   mostly(anyOf(degrees(40, 42), degrees(-85, 85)), anyOf(degrees(84, 85.1), degrees(-85.1, -84))),
			"size":  mostly(anyOf(between(0, 300), between(0, 9000), between(0, 200000)), oneOf("0", "0.5", "-1", "inf", "1e300")),
			"unit":  mostly(oneOf("km", "mi", "KM"), oneOf("m", "ft", "yd")),
		},
		commands: []command{
			{template: "GEOADD map [NX|XX] [CH] (lon lat place)...", weight: often},
			{template: "(GEOPOS|GEOHASH) map [place...]"},
			{template: "GEODIST map place place [unit]"},
			{template: "GEOSEARCH (map" + area + anyCount + "|atlas" + area + bestCount + ")" + details, weight: often},
			{template: "(GEORADIUS|GEORADIUS_RO) atlas lon lat size unit (" + anyCount + "|" + bestCount + ")" + details},
			{template: "(GEORADIUSBYMEMBER|GEORADIUSBYMEMBER_RO) map place size unit" + anyCount + details},
			{template: "GEOSEARCHSTORE key map" + area + anyCount, weight: seldom},
			{template: "(GEORADIUS map lon lat|GEORADIUSBYMEMBER map place) size unit" + anyCount + " STORE key", weight: seldom},
			{
				template: "GEOSEARCHSTORE " + distances + " atlas" + area + " [COUNT count] STOREDIST",
				guard:    func(args []string) bool { return len(args) > 1 && args[1] == distances },
				after:    readDistances,
			},
			{
				template: "GEORADIUS atlas lon lat size unit STOREDIST " + distances,
				guard:    func(args []string) bool { return len(args) == 8 && args[7] == distances },
				after:    readDistances,
			},
		},
	}
}

func degrees(least, most float64) word {
	return func(r *rand.Rand) string { return strconv.FormatFloat(least+r.Float64()*(most-least), 'f', 6, 64) }
}

// nearlyEqual allows numbers to differ in their last digits.
func nearlyEqual(want, got resp.Value) bool {
	if len(want.Elems) > 0 {
		return slices.EqualFunc(want.Elems, got.Elems, rule(nearlyEqual).agree)
	}
	a, errA := strconv.ParseFloat(string(want.Text), 64)
	b, errB := strconv.ParseFloat(string(got.Text), 64)
	return exact(want, got) || errA == nil && errB == nil && math.Abs(a-b) <= 1e-13*a
}
