// Package scenarios carries Decider's C++ sources, so that the binary alone is
// enough to compile them.
package scenarios

import "embed"

// Sources is the CMake project.
//
//go:embed CMakeLists.txt */*
var Sources embed.FS
