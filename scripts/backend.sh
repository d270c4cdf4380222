#!/bin/sh
# Prints the build tags for the fastest backend that works here: "netlib" for OpenBLAS,
# which it installs if that is missing and needs no password, or nothing for pure Go.
set -u
GO=${GO:-go}

say() { echo "sdpsub: $*" >&2; }

# Builds and runs a C program on the libraries, as cgo would.
has_openblas() {
	[ "$("$GO" env CGO_ENABLED)" = 1 ] || return 1
	probe=$(mktemp -d) || return 1
	echo 'char *openblas_get_config(void); int LAPACKE_dsyevr_work();
		int (*volatile keep)() = LAPACKE_dsyevr_work;
		int main(void) { return !openblas_get_config(); }' >"$probe/probe.c"
	# shellcheck disable=SC2046 # the compiler and its flags are lists of words
	$("$GO" env CC) -o "$probe/probe" "$probe/probe.c" $("$GO" env CGO_LDFLAGS) -llapacke -lopenblas 2>/dev/null && "$probe/probe"
	found=$?
	rm -r "$probe"
	return $found
}

install_command() {
	if command -v apt-get >/dev/null; then
		echo 'apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -y -qq gcc libc6-dev libopenblas-dev liblapacke-dev'
	elif command -v dnf >/dev/null; then
		echo 'dnf install -y gcc openblas-devel lapack-devel'
	elif command -v pacman >/dev/null; then
		echo 'pacman -S --needed --noconfirm gcc openblas lapacke'
	elif command -v apk >/dev/null; then
		echo 'apk add gcc musl-dev openblas-dev lapack-dev'
	fi
}

install_openblas() {
	[ -n "$installer" ] || return 1
	if [ "$(id -u)" = 0 ]; then
		as_root=
	elif sudo -n true 2>/dev/null; then
		as_root='sudo -n'
	else
		return 1
	fi
	say "OpenBLAS or LAPACKE is missing. Installing them with: $installer"
	$as_root sh -c "$installer" >&2 </dev/null
}

if [ "${CGO_ENABLED:-}" = 0 ]; then
	say "CGO_ENABLED is 0, so this build is pure Go, which is several times slower on large problems."
	exit 0
fi
installer=$(install_command)
if has_openblas || { install_openblas && has_openblas; }; then
	echo netlib
	exit 0
fi
say "going on in pure Go, which is several times slower on large problems."
if [ -n "$installer" ]; then
	say "for the faster build, run this as root, then make again: $installer"
else
	say "for the faster build, install a C compiler, OpenBLAS and LAPACKE (name their folder in CGO_LDFLAGS=-L...), then make again."
fi
