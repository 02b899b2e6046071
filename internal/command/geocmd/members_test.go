package geocmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

const addCities = "GEOADD uk -0.1276 51.5072 london -1.2577 51.752 oxford 0.1218 52.2053 cambridge -3.1883 55.9533 edinburgh => 4"

func TestAdd(t *testing.T) {
	servertest.Start(t).Dial().Run(addCities + `
		ZSCORE uk london => "2163557714838307"
		GEOADD uk 1 1 oxford 2 2 new => 1
		GEOADD uk CH 1 1 oxford 3 3 new => 1
		GEOADD uk NX CH 4 4 new 4 4 newer => 1
		GEOADD uk XX CH 5 5 new 5 5 newest => 1
		GEOADD none XX 1 1 a => 0
		EXISTS none => 0

		GEOADD uk NX XX 1 1 a => -ERR syntax error
		GEOADD uk CH CH CH => -ERR syntax error
		GEOADD uk 1 1 a 2 => -ERR syntax error
		GEOADD uk 1 1 a 2 nan b => -ERR value is not a valid float
		GEOADD uk 1 1 a 2 85.06 b => -ERR invalid longitude,latitude pair 2.000000,85.060000
		GEOADD uk inf 1e2 a => -ERR invalid longitude,latitude pair inf,100.000000
		ZCARD uk => 6
		SET text x
		GEOADD text 1 1 a => -WRONGTYPE...
	`)
}

func TestPositionsAndDistances(t *testing.T) {
	servertest.Start(t).Dial().Run(addCities + `
		GEOPOS uk london none => [["-0.12760072946548462" "51.50720053692975853"] nil[]]
		GEOPOS none a => [nil[]]
		GEOPOS uk => []
		GEOHASH uk london edinburgh none => ["gcpvj0e54w0" "gcvwr3yre40" nil]
		GEODIST uk london oxford => "82638.7318"
		GEODIST uk london oxford KM => "82.6387"
		GEODIST uk london oxford mi => "51.3495"
		GEODIST uk london oxford ft => "271124.4481"
		GEODIST uk london london => "0.0000"
		GEODIST uk london none => nil
		GEODIST none a b yd => -ERR unsupported unit provided. please use M, KM, FT, MI
		GEODIST uk london oxford m m => -ERR syntax error
		HELLO 3
		GEOPOS uk london none => [[,-0.12760072946548462 ,51.50720053692975853] nil]
		GEODIST uk london oxford => "82638.7318"
	`)
}

func TestCornersAndScoresOffTheMap(t *testing.T) {
	const east, north, west, south = `"180"`, `"85.0511287799999991"`, `"-179.99999731779098511"`, `"-85.05112751263942528"`
	const ne, sw, se = "[" + east + " " + north + "]", "[" + west + " " + south + "]", "[" + east + " " + south + "]"
	servertest.Start(t).Dial().Run(`
		GEOADD k 180 85.05112878 ne -180 -85.05112878 sw
		ZMSCORE k ne sw => ["13510798882111488" "0"]
		GEOPOS k ne sw => [` + ne + " " + sw + `]
		GEOHASH k ne sw => ["bp05b5048p0" "00bh0hbj200"]
		ZADD k -1 negative inf top -inf bottom 1e19 huge
		GEOPOS k negative top => [` + ne + " " + sw + `]
		GEOPOS k bottom huge => [` + se + " " + ne + `]
	`)
}
