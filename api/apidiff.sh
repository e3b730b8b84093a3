#!/usr/bin/env bash
# Holds the public Go packages to their API at the release, which is kept here as export data: api/qn/dist.export for
# qn/dist. The history is not needed, so a shallow clone will do. Run it through make api or make api-release.
set -euo pipefail
action=$1
apidiff=$2
module=$(go list -m)

record() {
	local packages
	packages=$(go list -f '{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}' ./... |
		grep -vE '/internal(/|$)')
	for package in $packages; do
		local file=api/${package#"$module"/}.export
		mkdir -p "$(dirname "$file")"
		GOFLAGS=-trimpath "$apidiff" -w "$file" "$package" # without the names of this machine's folders
	done
}

# apidiff succeeds whatever it finds, so what counts is whether it prints anything.
check() {
	local files changes status=0
	files=$(find api -name '*.export' | sort | grep .)
	for file in $files; do
		local package=${file#api/}
		package=${package%.export}
		changes=$("$apidiff" -incompatible "$file" "$module/$package")
		if [[ -n $changes ]]; then
			printf '%s breaks programs written against the release:\n%s\n' "$package" "$changes"
			status=1
		else
			echo "$package is compatible with the release."
		fi
	done
	return $status
}

"$action"
