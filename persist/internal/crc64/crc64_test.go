package crc64

import (
	standard "hash/crc64"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCheckValue(t *testing.T) {
	require.Equal(t, uint64(0xe9c6d914c4b8d9ca), Update(0, []byte("123456789")))
}

func TestAgreesWithTheStandardLibraryWhereverTheInputIsCut(t *testing.T) {
	b := make([]byte, 200)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(b)
	want := ^standard.Update(^uint64(0), standard.MakeTable(polynomial), b)
	for cut := range len(b) + 1 {
		require.Equal(t, want, Update(Update(0, b[:cut]), b[cut:]), "cut at %d", cut)
	}
}
