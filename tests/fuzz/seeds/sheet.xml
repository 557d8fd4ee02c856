<all><si><t>Job</t></si><si><r><t>Saw</t></r><rPh><t>x</t></rPh></si>
<numFmt numFmtId="164" formatCode="[h]:mm&quot;d&quot;"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>
<row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="inlineStr"><is><t>Due</t></is></c></row>
<row><c r="B3" t="str"><v>Gear</v></c><c><f>1+4</f><v>5.125</v></c><c s="1"><v>45000.5</v></c></row></all>
