<?xml version='1.0' encoding='UTF-8'?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15 http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15/pagecontent.xsd">
  <Metadata>
    <Creator>fstextract 0.1.0</Creator>
    <Created>2027-01-01T08:59:24+00:00</Created>
    <LastChange>2027-01-01T08:59:24+00:00</LastChange>
  </Metadata>
  <Page imageFilename="slip.png" imageWidth="420" imageHeight="170">
    <TextRegion id="r1" custom="readingOrder {index:0;}">
      <Coords points="25,9 379,9 379,148 25,148" />
      <TextLine id="r1l1" custom="readingOrder {index:0;} structure {type:zip;} zip {offset:0; length:5; field:zip; value:54320; status:accepted; confidence:0.9821;}">
        <Coords points="25,9 171,9 171,71 25,70" />
        <Baseline points="25,60 171,60" />
        <Word id="r1l1w1" custom="zip {offset:0; length:5; field:zip; value:54320; status:accepted; confidence:0.9821;}">
          <Coords points="31,19 165,19 165,59 31,59" />
          <TextEquiv conf="0.9821">
            <Unicode>54320</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>54320</Unicode>
        </TextEquiv>
      </TextLine>
      <TextLine id="r1l2" custom="readingOrder {index:1;} structure {type:phone;} phone {offset:0; length:14; field:phone; value:0654200433; status:accepted; confidence:0.9897;}">
        <Coords points="25,89 143,88 261,87 379,87 379,147 261,147 143,148 25,148" />
        <Baseline points="25,138 143,138 261,137 379,137" />
        <Word id="r1l2w1" custom="phone {offset:0; length:14; field:phone; value:0654200433; status:accepted; confidence:0.9897;}">
          <Coords points="31,97 373,97 373,137 31,137" />
          <TextEquiv conf="0.9897">
            <Unicode>06 54 20 04 33</Unicode>
          </TextEquiv>
        </Word>
        <TextEquiv>
          <Unicode>06 54 20 04 33</Unicode>
        </TextEquiv>
      </TextLine>
    </TextRegion>
  </Page>
</PcGts>
