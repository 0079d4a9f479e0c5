#!/bin/sh
# Stands in for `strongline solve FLAGS -- FILE` by running FILE, which sees the flags as its arguments.
for file; do :; done
exec sh "$file" "$@"
