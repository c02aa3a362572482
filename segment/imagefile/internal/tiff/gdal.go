package tiff

import (
	"encoding/xml"
	"maps"
	"strings"
)

// colorRoles returns what GDAL's metadata say that each sample shows, such as "alpha" or "undefined", where they do.
func (p *page) colorRoles() map[int]string {
	var metadata struct {
		Item []struct {
			Sample int    `xml:"sample,attr"`
			Role   string `xml:"role,attr"`
			Value  string `xml:",chardata"`
		}
	}
	roles := map[int]string{}
	if xml.Unmarshal([]byte(p.optional().text(tagGDAL, 1<<20)), &metadata) == nil {
		for _, item := range metadata.Item {
			if item.Role == "colorinterp" {
				roles[item.Sample] = strings.ToLower(strings.TrimSpace(item.Value))
			}
		}
	}
	maps.Copy(roles, p.beside.Roles)
	return roles
}

// externalMask returns the mask that GDAL keeps in NAME.msk, or nil.
func (s *stack) externalMask(v *view) *page {
	r, err := s.beside.Open(s.beside.Name + ".msk")
	if err != nil {
		return nil
	}
	if f, err := openFile(r); err == nil {
		if p, err := f.page(plane{directory: f.first}); err == nil && p.size() == v.size() {
			return p
		}
	}
	v.Notes = append(v.Notes, s.beside.Name+".msk is damaged or of another size, and was not used")
	return nil
}
