// The site of every host of the `mixed` workload.
package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand"
	"mime"
	"net/http"
	"path"
	"strings"
)

const mixedPages = 10

var (
	mixed   = map[string][]byte{}
	gzipped = map[string][]byte{}
)

// Pages of 60 kB with six images each, which do not shrink, a style sheet and a script.
func makeMixed() {
	random := rand.New(rand.NewSource(1))
	text := func(length int) []byte { at := random.Intn(len(prose) - length); return prose[at : at+length] }
	mixed["/site.css"] = fmt.Appendf(nil, "/* %s */", text(30_000))
	mixed["/site.js"] = fmt.Appendf(nil, "/* %s */", text(150_000))
	for page := range mixedPages {
		html := []byte(`<!doctype html><link rel="stylesheet" href="/site.css"><script src="/site.js"></script>`)
		for item := range 60 {
			html = fmt.Appendf(html, "<div class=\"item\"><p>%s</p><a href=\"/%d.html\">more</a></div>\n", text(950), item%mixedPages)
			if item%10 == 0 {
				name := fmt.Sprintf("/img/%d-%d.jpg", page, item)
				mixed[name] = make([]byte, 5_000+random.Intn(110_000))
				random.Read(mixed[name])
				html = fmt.Appendf(html, "<img src=\"%s\">\n", name)
			}
		}
		mixed[fmt.Sprintf("/%d.html", page)] = html
	}
	for name, body := range mixed {
		if path.Ext(name) != ".jpg" {
			var out bytes.Buffer
			writer := gzip.NewWriter(&out)
			writer.Write(body)
			writer.Close()
			gzipped[name] = out.Bytes()
		}
	}
}

func findMixed(w http.ResponseWriter, r *http.Request) (body []byte, contentType string) {
	body = mixed[r.URL.Path]
	if packed := gzipped[r.URL.Path]; packed != nil && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		w.Header().Set("Content-Encoding", "gzip")
		body = packed
	}
	return body, mime.TypeByExtension(path.Ext(r.URL.Path))
}
