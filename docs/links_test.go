// Package docs_test checks that the manual hangs together.
package docs_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	fenced    = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	codeSpan  = regexp.MustCompile("`[^`]*`")
	link      = regexp.MustCompile(`(?m)(?:\]\(|^\[[^\]]+\]: +)([^)\s]+)`)
	absolute  = regexp.MustCompile(`^[a-z]+:`)
	heading   = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
	pageRow   = regexp.MustCompile(`(?m)^\| \[[^\]]+\]\((docs/[^)]+)\) \|`)
)

func TestEveryRelativeLinkResolves(t *testing.T) {
	repo := os.DirFS("..")
	for _, page := range append(pages(t, repo), "README.md") {
		assert.Empty(t, brokenLinks(t, repo, page), page)
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	repo := os.DirFS("..")
	assert.ElementsMatch(t, pages(t, repo), matches(pageRow, prose(t, repo, "README.md")))
}

func TestBrokenLinksAreFound(t *testing.T) {
	repo := fstest.MapFS{
		"README.md": {Data: []byte("# Top\n## `A`, b-c\n## Top\n```sh\n# comment\n```\n")},
		"docs/a.md": {Data: []byte("# Here\n[1](../README.md#a-b-c) [2](#here) [3](../README.md#top-1) [4](../docs/) `[5](code)`\n" +
			"[6](https://example.com) [7](README.md) [two\nlines](#there) [9](../README.md#comment)\n\n[10]: b.md\n")},
	}
	assert.Equal(t, []string{"README.md", "#there", "../README.md#comment", "b.md"}, brokenLinks(t, repo, "docs/a.md"))
}

func pages(t *testing.T, repo fs.FS) (found []string) {
	require.NoError(t, fs.WalkDir(repo, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			found = append(found, name)
		}
		return err
	}))
	require.NotEmpty(t, found)
	return found
}

func brokenLinks(t *testing.T, repo fs.FS, page string) []string {
	return slices.DeleteFunc(matches(link, codeSpan.ReplaceAllString(prose(t, repo, page), "")), func(target string) bool {
		if absolute.MatchString(target) {
			return true
		}
		name, anchor, _ := strings.Cut(target, "#")
		file := page
		if name != "" {
			file = path.Join(path.Dir(page), name)
		}
		_, err := fs.Stat(repo, file)
		return err == nil && (anchor == "" || path.Ext(file) != ".md" || slices.Contains(anchors(prose(t, repo, file)), anchor))
	})
}

// anchors returns the names that GitHub gives to a page's headings.
func anchors(text string) (names []string) {
	for _, title := range matches(heading, text) {
		slug := strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(title), ""), " ", "-")
		name := slug
		for n := 1; slices.Contains(names, name); n++ {
			name = fmt.Sprintf("%s-%d", slug, n)
		}
		names = append(names, name)
	}
	return names
}

// prose returns a page without its blocks of code.
func prose(t *testing.T, repo fs.FS, page string) string {
	text, err := fs.ReadFile(repo, page)
	require.NoError(t, err)
	return fenced.ReplaceAllString(string(text), "")
}

// matches returns the first group of each match.
func matches(re *regexp.Regexp, text string) (groups []string) {
	for _, m := range re.FindAllStringSubmatch(text, -1) {
		groups = append(groups, m[1])
	}
	return groups
}
