module gyre/interop

go 1.26.0

// The tests use the checkout's test kit, and build its server.
replace gyre => ../

tool gyre/cmd/gyre-server

require (
	github.com/hibiken/asynq v0.26.0
	github.com/redis/rueidis v1.0.80
	github.com/stretchr/testify v1.12.1
	gyre v0.0.0
)

require (
	github.com/cespare/xxhash/v2 v2.3.0 // indirect
	github.com/google/uuid v1.6.0 // indirect
	github.com/kavu/go_reuseport v1.5.0 // indirect
	github.com/redis/go-redis/v9 v9.24.0 // indirect
	github.com/robfig/cron/v3 v3.0.1 // indirect
	github.com/spf13/cast v1.10.0 // indirect
	github.com/tidwall/evio v1.0.8 // indirect
	go.uber.org/atomic v1.12.0 // indirect
	go.yaml.in/yaml/v3 v3.0.6 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/time v0.14.0 // indirect
	google.golang.org/protobuf v1.36.10 // indirect
)
