<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="s" length="19" type="dna" focus="true">
    <name>s</name>
    <residues>
CCCCCATGAAACCCTTTGG
</residues>
  </seq>
  <annotation id="g">
    <name>g</name>
    <type>gene</type>
    <gene id="g" association="IS"><name>g</name></gene>
    <feature_set id="t">
      <name>g-RA</name>
      <type>transcript</type>
      <property><type>missing_stop_codon</type><value>true</value></property>
      <property><type>span/t:start_codon/bioxmlio:set:translation</type><value>MKPFG</value></property>
      <property><type>span/t:start_codon/bioxmlio:checksums</type><value>/translation:a4dbfd1f</value></property>
      <feature_span id="t:start_codon"><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>6</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="t:exon"><type>exon</type><seq_relationship type="query" seq="s"><span><start>2</start><end>19</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"s","proteins":"GKV+bgCHOm2Q"}?>
</game>
