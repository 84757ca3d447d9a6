<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="s" length="15" type="dna" focus="true">
    <name>s</name>
    <organism>Exemplum fictum</organism>
    <residues>
CCCATGAAATAACCC
</residues>
  </seq>
  <annotation id="g">
    <type>gene</type>
    <comment internal="true"><text>a secret that is flagged</text></comment>
    <name>g</name>
    <property><type>owner</type><value>secret@example.org</value></property>
    <gene id="g" association="IS"><name>g</name></gene>
    <feature_set id="t">
      <name>g-RA</name>
      <type>transcript</type>
      <property><type>comment</type><value>a secret that is marked (internal view only)::DATE:2004-01-12 11:13:36::TS:1073924016000</value></property>
      <property><type>comment</type><value>well supported::DATE:2004-01-12 11:13:36::TS:1073924016000</value></property>
      <feature_span id="t:start_codon"><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>4</start><end>6</end></span></seq_relationship></feature_span>
      <feature_span id="t:exon"><type>exon</type><seq_relationship type="query" seq="s"><span><start>1</start><end>15</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":3,"for":"s"}?>
</game>
