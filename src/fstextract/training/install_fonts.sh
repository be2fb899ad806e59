#!/usr/bin/env bash
# Install the fonts and word lists that training text is rendered from. For Debian, as root; needs npm.
set -euo pipefail

apt-get install -y wamerican wfrench fonts-dejavu-core fonts-liberation fonts-urw-base35 \
    fonts-breip fonts-bwht fonts-comic-neue fonts-dancingscript fonts-dkg-handwriting fonts-ecolier-court \
    fonts-femkeklaver fonts-humor-sans fonts-kaushanscript fonts-kiloji fonts-klee fonts-kristi fonts-rufscript \
    fonts-seto fonts-sjfonts fonts-tomsontalks fonts-yozvox-yozfont-standard-kana fonts-yusei-magic \
    fonts-courier-prime fonts-crosextra-caladea fonts-crosextra-carlito fonts-freefont-ttf fonts-gnutypewriter \
    fonts-ocr-a fonts-ocr-b fonts-open-sans

# Typewriters and office print, from Google Fonts under OFL 1.1 or Apache 2.0.
fonts=(
    anonymous-pro archivo-black cutive cutive-mono eb-garamond ibm-plex-mono lato libre-baskerville libre-franklin
    montserrat old-standard-tt oswald pt-sans-narrow roboto roboto-slab share-tech-mono special-elite xanh-mono
)
npm install --no-save --ignore-scripts --prefix /usr/local/share/fstextract-print-fonts "${fonts[@]/#/@fontsource/}"

# Handwriting from Google Fonts, under OFL 1.1 or Apache 2.0. It stands in for the English writers that we lack.
fonts=(
    alex-brush allura annie-use-your-telescope architects-daughter babylonica bad-script beth-ellen bilbo
    birthstone caramel caveat cedarville-cursive chilanka coming-soon covered-by-your-grace crafty-girls damion
    dawning-of-a-new-day edu-qld-beginner edu-vic-wa-nt-beginner fuggles fuzzy-bubbles gaegu gamja-flower
    give-you-glory gloria-hallelujah gochi-hand grape-nuts gveret-levin handlee herr-von-muellerhoff hi-melody
    homemade-apple hurricane indie-flower kalam la-belle-aurore liu-jian-mao-cao long-cang loved-by-the-king
    mansalva marck-script meddon meow-script mr-de-haviland mrs-saint-delafield ms-madi mynerve nanum-brush-script
    nanum-pen-script neucha nothing-you-could-do oooh-baby over-the-rainbow parisienne patrick-hand playpen-sans
    playwrite-de-sas playwrite-fr-trad playwrite-nl playwrite-us-trad qwigley reenie-beanie sacramento schoolbell
    seaweed-script shadows-into-light solitreo square-peg sriracha sue-ellen-francisco sunshiney swanky-and-moo-moo
    the-girl-next-door vibur vujahday-script waiting-for-the-sunrise water-brush waterfall whisper windsong zeyada
    zhi-mang-xing
)
npm install --no-save --ignore-scripts --prefix /usr/local/share/fstextract-fonts "${fonts[@]/#/@fontsource/}"

# Print for the pages that the page network learns from, under the same licences.
typefaces=(
    alfa-slab-one anonymous-pro anton archivo-black archivo-narrow arimo barlow-condensed bebas-neue caladea carlito
    cinzel courier-prime cousine crimson-text cutive-mono dotgothic16 eb-garamond ibm-plex-mono inter josefin-sans
    lato libre-baskerville libre-bodoni libre-franklin merriweather montserrat noto-sans-devanagari nunito
    old-standard-tt open-sans oswald playfair-display poppins pt-sans pt-serif questrial raleway roboto
    roboto-condensed roboto-slab share-tech-mono source-sans-3 special-elite tinos ubuntu vt323 work-sans
)
npm install --no-save --ignore-scripts --prefix /usr/local/share/fstextract-typefaces "${typefaces[@]/#/@fontsource/}"
