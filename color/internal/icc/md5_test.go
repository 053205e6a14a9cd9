package icc

import (
	"bytes"
	"crypto/md5"
	"testing"
)

func TestMD5(t *testing.T) {
	var data []byte
	for n := range 200 {
		if got, want := md5Sum(data), md5.Sum(data); !bytes.Equal(got, want[:]) {
			t.Fatalf("%d bytes give %x, want %x", n, got, want)
		}
		data = append(data, byte(n*n+7))
	}
}
