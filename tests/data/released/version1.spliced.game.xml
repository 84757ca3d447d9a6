<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="c" length="120" type="dna" focus="true">
    <name>c</name>
    <residues>
CCCCCCCCCCGAAGAAGCTAAAGGTTACTGGAAATAACCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCCGAACGGCCAATGATCACCTT
TAGCCATGGGCCCCCCCCCC
</residues>
  </seq>
  <seq id="p" length="17" type="aa">
    <residues>
MAKGDHWPFEEAKGYWK
</residues>
  </seq>
  <annotation id="g">
    <type>gene</type>
    <seq_relationship type="query" seq="c"><span><start>110</start><end>11</end></span></seq_relationship>
    <feature_set id="t">
      <type>mRNA</type>
      <property><type>trans_splicing</type><value></value></property>
      <feature_span id="e1"><type>exon</type><seq_relationship type="query" seq="c"><span><start>11</start><end>40</end></span></seq_relationship></feature_span>
      <feature_span id="e2"><type>exon</type><seq_relationship type="query" seq="c"><span><start>110</start><end>81</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="p">
    <type>polypeptide</type>
    <property><type>Derives_from</type><value>g</value></property>
    <seq_relationship type="query" seq="c"><span><start>11</start><end>107</end></span></seq_relationship>
  </annotation>
</game>
