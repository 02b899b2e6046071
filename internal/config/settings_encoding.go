package config

import "math"

func (c *Config) encodingSettings() table {
	l := &c.Limits
	count := func(field *int64) value { return integer(field, 0, math.MaxInt64) }
	bytes := func(field *int64) value { return memory(field, 0, math.MaxInt64) }
	return table{
		{name: "hash-max-listpack-entries", aliases: []string{"hash-max-ziplist-entries"}, def: "512", value: count(&l.HashEntries),
			doc: "Most fields in a packed hash."},
		{name: "hash-max-listpack-value", aliases: []string{"hash-max-ziplist-value"}, def: "64", value: bytes(&l.HashValue),
			doc: "Longest field or value in a packed hash."},
		{name: "list-max-listpack-size", aliases: []string{"list-max-ziplist-size"}, def: "-2", value: integer(&l.ListSize, math.MinInt32, math.MaxInt32),
			doc: "Most elements in a packed list or a chunk of a long one; -1 to -5 mean 4 to 64 KiB."},
		{name: "list-compress-depth", def: "0", value: integer(&c.ListCompressDepth, 0, math.MaxInt32), flags: inert,
			doc: "Lists are not compressed."},
		{name: "set-max-intset-entries", def: "512", value: count(&l.SetIntegers),
			doc: "Most members in a set that is kept as an array of integers."},
		{name: "set-max-listpack-entries", def: "128", value: count(&l.SetEntries),
			doc: "Most members in a packed set."},
		{name: "set-max-listpack-value", def: "64", value: count(&l.SetValue),
			doc: "Longest member in a packed set."},
		{name: "zset-max-listpack-entries", aliases: []string{"zset-max-ziplist-entries"}, def: "128", value: count(&l.SortedSetEntries),
			doc: "Most members in a packed sorted set."},
		{name: "zset-max-listpack-value", aliases: []string{"zset-max-ziplist-value"}, def: "64", value: bytes(&l.SortedSetValue),
			doc: "Longest member in a packed sorted set."},
		{name: "stream-node-max-bytes", def: "4096", value: bytes(&l.StreamBytes),
			doc: "Size at which a chunk of a stream is closed; 0 means no limit."},
		{name: "stream-node-max-entries", def: "100", value: count(&l.StreamEntries),
			doc: "Most entries in a chunk of a stream; 0 means no limit."},
		{name: "hll-sparse-max-bytes", def: "3000", value: bytes(&c.HLLSparseMaxBytes),
			doc: "Size beyond which a HyperLogLog takes its dense form."},
	}
}
