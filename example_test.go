package gyre_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/redis/go-redis/v9"

	"gyre"
)

func Example() {
	s, err := gyre.Start()
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()

	ctx := context.Background()
	client := redis.NewClient(&redis.Options{Addr: s.Addr()})
	defer client.Close()
	client.Set(ctx, "greeting", "hello", 0)
	fmt.Println(client.Get(ctx, "greeting").Val())
	// Output: hello
}

// A server with a folder and the append-only file finds its data again.
func ExampleStart_persistence() {
	dir, err := os.MkdirTemp("", "gyre")
	if err != nil {
		log.Fatal(err)
	}
	for range 2 {
		s, err := gyre.Start("--dir", dir, "--appendonly", "yes")
		if err != nil {
			log.Fatal(err)
		}
		client := redis.NewClient(&redis.Options{Addr: s.Addr()})
		fmt.Println(client.Incr(context.Background(), "starts").Val())
		client.Close()
		if err := s.Close(); err != nil {
			log.Fatal(err)
		}
	}
	_ = os.RemoveAll(dir)
	// Output:
	// 1
	// 2
}
