package editor

import (
	"os"
	"os/exec"
	"runtime"
)

// OpenBrowser shows the page in the program that $BROWSER names, or else in the system's usual one.
// It may not return until that program ends.
func (s *Server) OpenBrowser() error {
	url := s.guard.url(s.guard.ticket)
	if program, err := exec.LookPath(os.Getenv("BROWSER")); err == nil {
		return exec.Command(program, url).Run()
	}
	switch runtime.GOOS {
	case "darwin":
		return exec.Command("open", url).Run()
	case "windows":
		return exec.Command("rundll32", "url.dll,FileProtocolHandler", url).Run()
	}
	return exec.Command("xdg-open", url).Run()
}
