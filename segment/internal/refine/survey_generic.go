//go:build !(amd64 || arm64) || noasm

package refine

func (p *patch) survey(first int, own, other uint16) (ownTally, otherTally tally, squares uint32) {
	return p.surveyGo(first, own, other)
}
