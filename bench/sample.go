package main

import (
	"context"
	"fmt"
	"time"

	"gyre/bench/internal/load"
	"gyre/bench/internal/report"
	"gyre/bench/internal/server"
)

// sample is one server's turn in one round.
type sample struct {
	requests       int
	rate           float64 // requests a second
	p50, p99, p999 time.Duration
	cpu            time.Duration // the server's
}

func (s sample) perSecond() float64 { return s.rate }
func (s sample) seconds() float64   { return float64(s.requests) / s.rate }
func (s sample) tail() float64      { return s.p99.Seconds() }
func (s sample) cpuEach() float64   { return s.cpu.Seconds() / float64(s.requests) }
func (s sample) busy() float64      { return s.cpuEach() * s.rate }

// takeSample applies a load in which no request may miss, and fills in all of a sample but its cpu.
func takeSample(ctx context.Context, s *server.Server, spec load.Spec) (sample, error) {
	r, err := load.Run(ctx, s.Port, spec)
	if err != nil {
		return sample{}, err
	}
	if r.Nulls > 0 {
		return sample{}, fmt.Errorf("%d requests found nothing", r.Nulls)
	}
	return sample{
		requests: r.Requests, rate: r.Rate(),
		p50: r.Waits.Quantile(0.5), p99: r.Waits.Quantile(0.99), p999: r.Waits.Quantile(0.999),
	}, nil
}

// withCPU takes a sample, and adds the CPU time that a server used meanwhile.
func withCPU(s *server.Server, take func() (sample, error)) (sample, error) {
	var result sample
	cpu, err := s.Busy(func() (err error) {
		result, err = take()
		return err
	})
	result.cpu = cpu
	return result, err
}

// figures returns one figure of each round.
func figures[T any](rounds []T, figure func(T) float64) []float64 {
	values := make([]float64, len(rounds))
	for i, round := range rounds {
		values[i] = figure(round)
	}
	return values
}

func median[T any](rounds []T, figure func(T) float64) float64 {
	return report.Median(figures(rounds, figure))
}

func ratio[T any](rounds, baseline []T, figure func(T) float64) report.Spread {
	return report.Compare(figures(rounds, figure), figures(baseline, figure))
}
