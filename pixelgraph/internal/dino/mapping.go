package dino

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/edsrzf/mmap-go"
)

// maxFileSize keeps a wrongly chosen file from exhausting memory, or a 32-bit address space.
const maxFileSize = 1 << 30

var errVanished = errors.New("the file was cut short or became unreadable while in use")

// mapFile returns a file's contents, which are read-only and last until release is called.
func mapFile(path string) (data []byte, release func(), err error) {
	// Opening a named pipe would wait for a writer.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, err
	case !info.Mode().IsRegular():
		return nil, nil, errors.New("not a regular file")
	case info.Size() > maxFileSize:
		return nil, nil, fmt.Errorf("not the weights of DINOv2-small: at %d MB the file is far too large", info.Size()/1e6)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	if mapped, err := mmap.MapRegion(file, int(info.Size()), mmap.RDONLY, 0, 0); err == nil {
		return mapped, func() { _ = mapped.Unmap() }, nil
	}
	// Empty files cannot be mapped, nor can any on some file systems.
	data = make([]byte, info.Size())
	_, err = io.ReadFull(file, data)
	return data, func() {}, err
}

// survivingFaults calls read. If a mapped page is gone, as when another program truncates the file or a disk is
// unplugged, it returns errVanished where the process would have crashed.
func survivingFaults(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = errVanished
		default:
			panic(failure)
		}
	}()
	return read()
}
