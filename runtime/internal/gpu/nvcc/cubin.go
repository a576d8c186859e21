package nvcc

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"regexp"
	"slices"
	"strconv"
)

// Target is what a cubin needs of the machine that loads it.
type Target struct {
	Arch int
	// CUDA is the major version of the toolkit that made the cubin, or 0 when
	// the cubin does not say. The driver must be of that version or a later one.
	CUDA int
}

// tegras are the architectures of the GPUs in Jetson and DRIVE boards: Xavier, Orin, and Thor by both its numbers.
var tegras = []int{72, 87, 101, 110}

// RunsOn tells whether a GPU of that architecture can run the cubin: machine
// code carries over only to later minor versions of the same major one,
// and neither to nor from a Tegra.
func (t Target) RunsOn(arch int) bool {
	if slices.Contains(tegras, arch) || slices.Contains(tegras, t.Arch) {
		return arch == t.Arch
	}
	return arch/10 == t.Arch/10 && arch >= t.Arch
}

var releasePattern = regexp.MustCompile(`Cuda compilation tools, release (\d+)\.`)

// Inspect reads a cubin's target from its ELF header, and checks that the
// image is whole: the driver is given no length, and trusts the header.
func Inspect(cubin []byte) (Target, error) {
	var header elf.Header64
	_, err := binary.Decode(cubin, binary.LittleEndian, &header)
	if err != nil || !bytes.HasPrefix(cubin, []byte(elf.ELFMAG)) || elf.Machine(header.Machine) != elf.EM_CUDA {
		return Target{}, errors.New("the image is not a cubin")
	}
	sectionsEnd := header.Shoff + uint64(header.Shnum)*uint64(header.Shentsize)
	segmentsEnd := header.Phoff + uint64(header.Phnum)*uint64(header.Phentsize)
	if max(sectionsEnd, segmentsEnd) > uint64(len(cubin)) {
		return Target{}, errors.New("the cubin is cut short")
	}
	// Version 8 of the format moved the architecture up a byte, and the
	// toolkit's version from the header into a note.
	if header.Ident[elf.EI_ABIVERSION] < 8 {
		return Target{Arch: int(header.Flags & 0xff), CUDA: int(header.Version / 10)}, nil
	}
	target := Target{Arch: int(header.Flags >> 8 & 0xff)}
	if match := releasePattern.FindSubmatch(cubin); match != nil {
		target.CUDA, _ = strconv.Atoi(string(match[1])) // It matched as digits.
	}
	return target, nil
}
