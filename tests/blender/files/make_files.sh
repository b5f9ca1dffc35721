#!/bin/sh
# Remakes the files beside it, with ImageMagick and colord-data. Both show the sRGB colour (200, 40, 40).
set -e
cd "$(dirname "$0")"
profiles=/usr/share/color/icc/colord
convert -size 32x32 'xc:rgb(200,40,40)' -profile $profiles/sRGB.icc -profile $profiles/AdobeRGB1998.icc -quality 98 adobe_rgb.jpg
convert -size 32x32 'xc:rgb(200,40,40)' -type truecolor -depth 16 -compress zstd zstd_16_bit.tif
