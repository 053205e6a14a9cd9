module github.com/jxl/jxl

go 1.23.0

require (
	github.com/andybalholm/brotli v1.3.0
	golang.org/x/image v0.30.0
	golang.org/x/sys v0.35.0
)
