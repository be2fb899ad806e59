"""The generator of training lines: glyphs, fonts, strings and paper."""
