package cgroup_test

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"

	"gyre/internal/cgroup"
)

const (
	machine = 1_000_000
	v1None  = "9223372036854771712"

	v1 = "35 31 0:32 / /cg/mem rw - cgroup cgroup rw,cpu,memory\n36 31 0:33 / /cg/pids rw - cgroup cgroup rw,pids\n"
	v2 = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 / /cg rw shared:4 master:1 - cgroup2 cgroup2 rw,nsdelegate\n"
)

type files map[string]string

func tree(mounts, groups string, limits files) fstest.MapFS {
	root := fstest.MapFS{"proc/self/mountinfo": {Data: []byte(mounts)}, "proc/self/cgroup": {Data: []byte(groups + "\n")}}
	for name, text := range limits {
		root[name] = &fstest.MapFile{Data: []byte(text + "\n")}
	}
	return root
}

func TestMemoryLimit(t *testing.T) {
	for _, c := range []struct {
		name, mounts, groups string
		limits               files
		want                 int64
	}{
		{"v2 in a namespace", v2, "0::/", files{"cg/memory.max": "500"}, 500},
		{"v2 without a limit", v2, "0::/a", files{"cg/a/memory.max": "max", "cg/a/memory.high": "max"}, 0},
		{"v2 high", v2, "0::/a", files{"cg/a/memory.max": "500", "cg/a/memory.high": "400"}, 400},
		{"v2 parent", v2, "0::/a/b", files{"cg/a/b/memory.max": "500", "cg/a/memory.max": "300", "cg/c/memory.max": "1"}, 300},
		{"v2 child", v2, "0::/a/b", files{"cg/a/b/memory.max": "200", "cg/a/memory.max": "300"}, 200},
		{"colon in a name", v2, "0::/a:b", files{"cg/a:b/memory.max": "200"}, 200},
		{"more than the machine has", v2, "0::/", files{"cg/memory.max": "1000001"}, 0},
		{"outside the namespace", v2, "0::/../a", files{"cg/memory.max": "500", "cg/a/memory.max": "500"}, 0},
		{"v1", v1, "5:pids:/b\n4:cpu,memory:/a", files{"cg/mem/a/memory.limit_in_bytes": "500", "cg/mem/b/memory.limit_in_bytes": "1"}, 500},
		{"v1 without a limit", v1, "4:memory:/", files{"cg/mem/memory.limit_in_bytes": v1None}, 0},
		{"v1 parent", v1, "4:memory:/a/b", files{"cg/mem/a/b/memory.limit_in_bytes": v1None, "cg/mem/a/memory.limit_in_bytes": "300"}, 300},
		{"v1 hidden parent", v1, "4:memory:/", files{"cg/mem/memory.stat": "rss 1\nhierarchical_memory_limit 300\ntotal_rss 1"}, 300},
		{"both versions", v1 + v2, "4:memory:/a\n0::/", files{"cg/mem/a/memory.limit_in_bytes": "500"}, 500},
		{"a mounted subtree", `1 1 0:1 /docker/x /c\040g ro - cgroup cgroup rw,memory`, "4:memory:/docker/x",
			files{"c g/memory.limit_in_bytes": "500"}, 500},
		{"another's subtree", "1 1 0:1 /docker/x /cg ro - cgroup cgroup rw,memory", "4:memory:/docker/xy",
			files{"cg/memory.limit_in_bytes": "500"}, 0},
		{"nonsense", "-\n - \n1 - cgroup2 a b\n" + v2, ":\n0::/", files{"cg/memory.max": "-5", "cg/memory.high": "much"}, 0},
	} {
		assert.Equal(t, c.want, cgroup.MemoryLimit(tree(c.mounts, c.groups, c.limits), machine), c.name)
	}
}

func TestNoCgroups(t *testing.T) {
	assert.Zero(t, cgroup.MemoryLimit(fstest.MapFS{}, machine))
}

func TestUnknownMachine(t *testing.T) {
	assert.Zero(t, cgroup.MemoryLimit(tree(v1, "4:memory:/", files{"cg/mem/memory.limit_in_bytes": v1None}), 0))
	assert.EqualValues(t, 500, cgroup.MemoryLimit(tree(v2, "0::/", files{"cg/memory.max": "500"}), 0))
}
