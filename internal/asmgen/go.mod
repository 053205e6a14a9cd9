module github.com/jxl/jxl/internal/asmgen

go 1.23.0
