<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="s" length="120" type="dna" focus="true">
    <name>s</name>
    <residues>
CCCCCATGAAAGTAAGTTCAGCCCTTTTAACCCCCCCCCCATGAAACCCTTTTAACCCCCTTGAAACCCTTTTAACCCCCGGTTGAAACCCTTTTAACCC
CCCCCCATGAAACCCTTTGG
</residues>
  </seq>
  <seq id="c1a-protein" length="4" type="aa">
    <description>cds_boundaries:(s:6..30)</description>
    <residues>
MKPF
</residues>
  </seq>
  <seq id="c5-protein" length="4" type="aa">
    <description>cds_boundaries:(s:61..75)</description>
    <residues>
LKPF
</residues>
  </seq>
  <seq id="c6-protein" length="4" type="aa">
    <description>cds_boundaries:(s:81..97)</description>
    <residues>
LKPF
</residues>
  </seq>
  <seq id="c7-protein" length="5" type="aa">
    <description>cds_boundaries:(s:107..120)</description>
    <residues>
MKPFG
</residues>
  </seq>
  <annotation id="s">
    <type>region</type>
    <property><type>transl_table</type><value>4</value></property>
    <property><type>source</type><value>x</value></property>
    <seq_relationship type="query" seq="s"><span><start>1</start><end>120</end></span></seq_relationship>
  </annotation>
  <annotation id="g1">
    <name>one</name>
    <type>gene</type>
    <property><type>locus_tag</type><value>L1</value></property>
    <property><type>source</type><value>x</value></property>
    <gene id="one" association="IS"><name>one</name></gene>
    <feature_set id="t1">
      <type>transcript</type>
      <property><type>protein_id</type><value>P1</value></property>
      <property><type>source</type><value>x</value></property>
      <property><type>locus_tag</type><value>L1</value></property>
      <property><type>span/exon/source</type><value>x</value></property>
      <property><type>span/exon.2/source</type><value>x</value></property>
      <property><type>span/c1a/exon_number</type><value>1</value></property>
      <property><type>span/c1a/exon_number</type><value>2</value></property>
      <property><type>span/c1a/source</type><value>x</value></property>
      <property><type>span/c1a/row_ID</type><value>c1b</value></property>
      <property><type>span/c1a/transl_table</type><value>4</value></property>
      <property><type>span/c1a/protein_id</type><value>P1</value></property>
      <property><type>span/c1a/locus_tag</type><value>L1</value></property>
      <property><type>span/c1a/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/c1a/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/c1a/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/c1a/bioxmlio:checksums</type><value>/produces_seq:a8be1b29 /codon_start:141b8abc /Name:a8be1b29</value></property>
      <feature_span id="exon"><type>exon</type><seq_relationship type="query" seq="s"><span><start>3</start><end>11</end></span></seq_relationship></feature_span>
      <feature_span id="exon.2"><type>exon</type><seq_relationship type="query" seq="s"><span><start>22</start><end>32</end></span></seq_relationship></feature_span>
      <feature_span id="c1a" produces_seq="c1a-protein"><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>6</start><end>8</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="g2">
    <name>two</name>
    <type>tRNA_gene</type>
    <property><type>source</type><value>x</value></property>
    <gene id="two" association="IS"><name>two</name></gene>
    <feature_set id="t2">
      <type>scaRNA</type>
      <property><type>source</type><value>x</value></property>
      <property><type>bioxmlio:set:gene</type><value>two</value></property>
      <property><type>bioxmlio:checksums</type><value>/gene:25cbfc4f</value></property>
      <property><type>span/exon.3/source</type><value>x</value></property>
      <property><type>span/exon.4/source</type><value>x</value></property>
      <feature_span id="exon.3"><type>exon</type><seq_relationship type="query" seq="s"><span><start>11</start><end>3</end></span></seq_relationship></feature_span>
      <feature_span id="exon.4"><type>exon</type><seq_relationship type="query" seq="s"><span><start>32</start><end>22</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="g3">
    <type>gene</type>
    <property><type>source</type><value>x</value></property>
    <feature_set id="t3">
      <type>mRNA</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/exon.5/source</type><value>x</value></property>
      <property><type>span/exon.6/source</type><value>x</value></property>
      <feature_span id="exon.5"><type>exon</type><seq_relationship type="query" seq="s"><span><start>3</start><end>11</end></span></seq_relationship></feature_span>
      <feature_span id="exon.6"><type>exon</type><seq_relationship type="query" seq="s"><span><start>22</start><end>32</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="g4">
    <type>pseudogene</type>
    <property><type>source</type><value>x</value></property>
    <feature_set id="t4">
      <type>transcript</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/pseudogenic_exon/source</type><value>x</value></property>
      <feature_span id="pseudogenic_exon"><type>exon</type><seq_relationship type="query" seq="s"><span><start>41</start><end>55</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="p4">
    <type>polypeptide</type>
    <property><type>source</type><value>x</value></property>
    <property><type>Derives_from</type><value>t4</value></property>
    <seq_relationship type="query" seq="s"><span><start>41</start><end>55</end></span></seq_relationship>
  </annotation>
  <annotation id="c5:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="c5:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/c5/partial</type><value>10</value></property>
      <property><type>span/c5/product</type><value>1,4-lyase</value></property>
      <property><type>span/c5/source</type><value>x</value></property>
      <property><type>span/c5/transl_table</type><value>4</value></property>
      <property><type>span/c5/bioxmlio:location</type><value>[&lt;60:75](+)</value></property>
      <property><type>span/c5/bioxmlio:instead_of</type><value>[60:75](+)</value></property>
      <property><type>span/c5/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/c5/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/c5/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/c5/bioxmlio:checksums</type><value>/produces_seq:c2be4ddb /codon_start:141b8abc /Name:c2be4ddb exons:3b57c1da</value></property>
      <property><type>span/c5:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="c5" produces_seq="c5-protein"><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>61</start><end>63</end></span></seq_relationship></feature_span>
      <feature_span id="c5:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="s"><span><start>61</start><end>75</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="t6:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="t6">
      <name>ORF type:5prime_partial</name>
      <type>transcript</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/c6/source</type><value>x</value></property>
      <property><type>span/c6/transl_table</type><value>4</value></property>
      <property><type>span/c6/bioxmlio:location</type><value>[&lt;80:97](+)</value></property>
      <property><type>span/c6/bioxmlio:instead_of</type><value>[82:97](+)</value></property>
      <property><type>span/c6/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/c6/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/c6/bioxmlio:set:codon_start</type><value>3</value></property>
      <property><type>span/c6/bioxmlio:checksums</type><value>/produces_seq:5b5c2bda /Name:5b5c2bda /codon_start:141b8abc</value></property>
      <property><type>span/t6:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="c6" produces_seq="c6-protein"><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>83</start><end>85</end></span></seq_relationship></feature_span>
      <feature_span id="t6:exon1"><type>exon</type><seq_relationship type="query" seq="s"><span><start>81</start><end>97</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="t8:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="t8">
      <type>V_gene_segment</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/e8/source</type><value>x</value></property>
      <property><type>span/e8.2/source</type><value>x</value></property>
      <feature_span id="e8"><type>exon</type><seq_relationship type="query" seq="s"><span><start>81</start><end>90</end></span></seq_relationship></feature_span>
      <feature_span id="e8.2"><type>exon</type><seq_relationship type="query" seq="s"><span><start>101</start><end>120</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="t7:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="t7">
      <type>transcript</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/exon.7/source</type><value>x</value></property>
      <property><type>span/c7/source</type><value>x</value></property>
      <property><type>span/c7/transl_table</type><value>4</value></property>
      <property><type>span/c7/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/c7/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/c7/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/c7/bioxmlio:checksums</type><value>/produces_seq:9ad2f41a /codon_start:141b8abc /Name:9ad2f41a</value></property>
      <feature_span id="exon.7"><type>exon</type><seq_relationship type="query" seq="s"><span><start>107</start><end>120</end></span></seq_relationship></feature_span>
      <feature_span id="c7" produces_seq="c7-protein"><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>107</start><end>109</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"s","proteins":"/x7dSAEfGELA4lr99wCHOm2QWv7a9AqU3jSQipqKtwqU3jSQ"}?>
</game>
