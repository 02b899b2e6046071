package geocmd_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestSearch(t *testing.T) {
	servertest.Start(t).Dial().Run(addCities + `
		GEOSEARCH uk FROMMEMBER london BYRADIUS 100 km => ["oxford" "london" "cambridge"]
		GEOSEARCH uk FROMMEMBER london BYRADIUS 100 km COUNT 2 => ["london" "cambridge"]
		GEOSEARCH uk FROMMEMBER london BYRADIUS 100 km COUNT 2 ANY => ["oxford" "london"]
		GEOSEARCH uk FROMMEMBER london BYRADIUS 100 km COUNT 2 ANY ASC => ["london" "oxford"]
		GEOSEARCH uk FROMMEMBER london BYRADIUS inf m COUNT 9223372036854775807 DESC => ["edinburgh" "oxford" "cambridge" "london"]
		GEOSEARCH uk FROMLONLAT 0 52 BYBOX 40 120 km ASC WITHDIST => [["cambridge" "24.3039"] ["london" "55.5119"]]
		GEOSEARCH uk FROMLONLAT 0 52 BYBOX 200 60 km ASC => ["cambridge" "oxford"]
		GEORADIUS uk 0 52 30 mi WITHCOORD WITHHASH WITHDIST => [["cambridge" "15.1018" 3664965161557570 ["0.12180179357528687" "52.20530076502909367"]]]
		GEORADIUS_RO uk 0 0 30 mi => []
		GEORADIUSBYMEMBER_RO uk oxford 0 m => ["oxford"]
		GEORADIUSBYMEMBER none a unread unread => []
	`)
}

func TestSearchErrors(t *testing.T) {
	servertest.Start(t).Dial().Run(addCities + `
		GEOSEARCH uk FROMMEMBER none BYRADIUS 1 m => -ERR could not decode requested zset member
		GEOSEARCH uk FROMMEMBER london FROMLONLAT 0 0 BYRADIUS 1 m => -ERR syntax error
		GEOSEARCH uk FROMMEMBER london BYRADIUS 1 m BYBOX 1 1 m => -ERR syntax error
		GEOSEARCH uk FROMMEMBER london BYRADIUS 1 m STOREDIST => -ERR syntax error
		geosearch uk BYRADIUS 1 m ASC ASC => -ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for geosearch
		GEOSEARCH uk FROMLONLAT 0 0 ASC ASC => -ERR exactly one of BYRADIUS and BYBOX can be specified for GEOSEARCH
		GEOSEARCH uk FROMLONLAT 0 0 BYBOX 1 x m => -ERR need numeric height
		GEOSEARCH uk FROMLONLAT 0 0 BYBOX -1 1 m => -ERR height or width cannot be negative
		GEORADIUS uk 0 0 -1 m => -ERR radius cannot be negative
		GEORADIUS uk 0 0 1 m COUNT 0 => -ERR COUNT must be > 0
		GEORADIUS uk 0 0 1 m ANY => -ERR the ANY argument requires COUNT argument
		GEORADIUS uk 0 0 1 m STORE uk WITHHASH => -ERR STORE option in GEORADIUS is not compatible...
		GEORADIUS_RO uk 0 0 1 m STORE uk => -ERR syntax error
		ZCARD uk => 4
	`)
}

func TestStore(t *testing.T) {
	servertest.Start(t).Dial().Run(addCities + `
		SET near text EX 100
		GEOSEARCHSTORE near uk FROMMEMBER london BYRADIUS 100 km STOREDIST => 3
		ZRANGE near 0 -1 WITHSCORES => ["london" "0" "cambridge" "79.51478979056543" "oxford" "82.63873177855312"]
		TTL near => -1
		GEORADIUSBYMEMBER uk london 100 km COUNT 1 STOREDIST ignored STORE uk => 1
		ZRANGE uk 0 -1 WITHSCORES => ["london" "2163557714838307"]
		GEORADIUS uk 0 0 1 m STORE near => 0
		GEOSEARCHSTORE uk none FROMMEMBER a BYRADIUS 1 m => 0
		DBSIZE => 0
		COMMAND GETKEYS GEORADIUS k 0 0 1 m STORE a STORE b => ["k" "a" "b"]
		COMMAND GETKEYS GEORADIUSBYMEMBER k store 1 m STORE storedist ASC => ["k" "storedist"]
	`)
}

func TestCountGivesTheStartOfTheWholeOrder(t *testing.T) {
	c := servertest.Start(t).Dial()
	r := rand.New(rand.NewPCG(1, 0))
	const members = 1000
	add := []string{"GEOADD", "k"}
	for i := range members {
		add = append(add, strconv.Itoa(r.IntN(20)), strconv.Itoa(r.IntN(20)), strconv.Itoa(i)) // with many ties
	}
	c.Do(add...)
	for _, order := range []string{"ASC", "DESC"} {
		search := []string{"GEORADIUS", "k", "10", "10", "3000", "km", order}
		all := c.Do(search...).Elems
		require.Len(t, all, members)
		for _, count := range []int{1, 7, 64, 65, 300, members} {
			require.Equal(t, all[:count], c.Do(append(search, "COUNT", fmt.Sprint(count))...).Elems, "%s %d", order, count)
		}
	}
}
