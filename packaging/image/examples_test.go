//go:build release && linux

package image_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"gyre/internal/testkit"
	"gyre/internal/version"
)

const password = "from-the-secret"

func TestComposeExample(t *testing.T) {
	var file struct {
		Services map[string]struct {
			Command     string
			Environment map[string]string
			Healthcheck struct{ Test []string }
		}
	}
	text := strings.ReplaceAll(readFile(t, "../examples/compose.yaml"), "${REDIS_PASSWORD:?}", password)
	require.NoError(t, yaml.Unmarshal([]byte(text), &file))

	service := func(name string) (*container, []string) {
		c := standard.with(t, "--cap-drop", "all")
		for variable, value := range file.Services[name].Environment {
			c.flags = append(c.flags, "--env", variable+"="+value)
		}
		return c, strings.Fields(strings.ReplaceAll(file.Services[name].Command, `"`, ""))
	}

	redis, command := service("redis")
	s := redis.run(command...)
	probe := file.Services["redis"].Healthcheck.Test
	require.Equal(t, "CMD", probe[0])
	assert.Equal(t, "PONG\n", redis.mustExec(probe[1:]...))
	_, ok := standard.with(t).exec(probe[1:]...)
	assert.False(t, ok, "the probe must fail on an error reply")

	app, command := service("app")
	assert.Equal(t, "1\n", app.mustExec(slices.Concat(standard.config.Entrypoint, command)...))
	s.stop()
	assert.DirExists(t, redis.data+"/appendonlydir")
}

func TestKubernetesExample(t *testing.T) {
	type probe struct {
		Get struct{ Path, Port string } `yaml:"httpGet"`
	}
	var set struct {
		Spec struct {
			Template struct {
				Spec struct {
					Containers []struct {
						Image         string
						Command, Args []string
						Env           []struct{ Name string }
						Ports         []struct {
							Name   string
							Number int `yaml:"containerPort"`
						}
						Liveness  probe `yaml:"livenessProbe"`
						Readiness probe `yaml:"readinessProbe"`
					}
				}
			}
		}
	}
	_, text, _ := strings.Cut(readFile(t, "../examples/kubernetes.yaml"), "\n---\n")
	require.NoError(t, yaml.Unmarshal([]byte(text), &set))
	require.Len(t, set.Spec.Template.Spec.Containers, 1)
	spec := set.Spec.Template.Spec.Containers[0]
	assert.Equal(t, "gyre:"+version.Gyre, spec.Image)

	secret := spec.Env[0].Name
	for i, arg := range spec.Args {
		spec.Args[i] = strings.ReplaceAll(arg, "$("+secret+")", password)
	}
	c := standard.with(t, "--env", secret+"="+password, "--cap-drop", "all")
	s := c.start(slices.Concat(spec.Command, spec.Args)...)

	addrs := make(map[string]string)
	for _, port := range spec.Ports {
		addrs[port.Name] = fmt.Sprint("127.0.0.1:", port.Number)
	}
	for _, p := range []probe{spec.Liveness, spec.Readiness} {
		testkit.Await(t, p.Get.Path, func() bool {
			response, err := http.Get("http://" + addrs[p.Get.Port] + p.Get.Path)
			require.NoError(t, err)
			defer response.Body.Close()
			return response.StatusCode == http.StatusOK
		})
	}
	testkit.Dial(t, addrs["redis"]).Run("PING => -NOAUTH...")
	assert.Equal(t, "PONG\n", c.mustExec("redis-cli", "ping"))
	s.stop()
}
