// Package difftest makes random command sequences and dumps a server's contents. Its own test
// uses both to compare Gyre with a real Redis; other tests use them as a workload and a check.
//
//	go test ./internal/difftest -commands 1000000 -seed 7 -families string,key
//
// Its tests of snapshots and files take the same flags.
//
// A sequence depends only on its seed, and leaves two correct servers with the same contents
// however fast each runs it: deadlines are long past or far away, sizes are bounded, and a write
// with a random outcome is undone.
//
// # Adding commands
//
// A family is one file, listed in allFamilies. It declares each command as a template:
//
//	SET key value [NX|XX] [EX seconds|KEEPTTL]
//	MSET (key value)...
//
// A lower-case word is drawn from the generator of that name, in sharedWords or in the family's
// own words. Any other word stands for itself. Square brackets make a part optional, round ones
// only group, a bar separates alternatives, and three dots repeat a part one to four times.
//
// Some commands are then damaged, so any argument can land in any position. A command that could
// become slow, huge or dependent on time that way needs a guard.
//
// Where Redis 7.0 and 7.2 differ, Gyre follows 7.2 and redis70_test.go lists the difference.
package difftest
