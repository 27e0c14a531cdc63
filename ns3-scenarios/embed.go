// Package scenarios carries Decider's C++ sources, so that the binary alone is
// enough to compile them.
package scenarios

import "embed"

// Sources is the CMake project.
//
//go:embed CMakeLists.txt cmake bridge world scenario ndnsim include tests
var Sources embed.FS
