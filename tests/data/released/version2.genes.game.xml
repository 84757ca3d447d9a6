<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="odd" length="116" type="dna" focus="true">
    <name>odd</name>
    <description>Made-up genes that take more than the standard code to read</description>
    <residues>
ATGTGAAAATAACCCATGTGAAGAAAATAACCCATGAAACCCTCCTTTTAACCCCCCATGAAACCCATGGCTGATTAACCCTTAGGGCTGGACTTTCATC
CCATGGGGTAACCCCC
</residues>
  </seq>
  <seq id="CDS-protein" length="3" type="aa">
    <description>cds_boundaries:(odd:1..12)</description>
    <residues>
MUK
</residues>
  </seq>
  <seq id="CDS.3-protein" length="3" type="aa">
    <description>cds_boundaries:(odd:34..43)</description>
    <residues>
MKP
</residues>
  </seq>
  <seq id="CDS.4-protein" length="3" type="aa">
    <description>cds_boundaries:(odd:46..63)</description>
    <residues>
MKF
</residues>
  </seq>
  <annotation id="CDS:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS/transl_except</type><value>(pos:4..6,aa:Sec)</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS" produces_seq="CDS-protein"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>1</start><end>3</end></span></seq_relationship></feature_span>
      <feature_span id="CDS:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>1</start><end>12</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="gene-L1">
    <type>gene</type>
    <gene id="mito" association="IS"><name>mito</name></gene>
    <property><type>locus_tag</type><value>L1</value></property>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
    <feature_set id="mRNA">
      <type>transcript</type>
      <property><type>transl_table</type><value>5</value></property>
      <property><type>protein_id</type><value>P1</value></property>
      <property><type>bioxmlio:absent</type><value>ID</value></property>
      <property><type>bioxmlio:absent</type><value>gene</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/CDS.2/bioxmlio:absent</type><value>gene</value></property>
      <property><type>span/mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.2"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>16</start><end>18</end></span></seq_relationship></feature_span>
      <feature_span id="mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>16</start><end>30</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.3:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.3:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.3/transl_except</type><value>(pos:43,aa:TERM)</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.3/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS.3:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.3" produces_seq="CDS.3-protein"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>34</start><end>36</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.3:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>34</start><end>43</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.4:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.4:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.4/trans_splicing</type><value></value></property>
      <property><type>span/CDS.4/bioxmlio:location</type><value>join{[57:63](+), [45:51](+)}</value></property>
      <property><type>span/CDS.4/bioxmlio:instead_of</type><value>[57:&gt;63](+)</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>stored_translation</value></property>
      <property><type>span/CDS.4/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/CDS.4/bioxmlio:set:translation</type><value>MKF</value></property>
      <property><type>span/CDS.4:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.4:mRNA:exon2/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.4" produces_seq="CDS.4-protein"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>58</start><end>60</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.4:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>58</start><end>63</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.4:mRNA:exon2"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>46</start><end>51</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="CDS.5:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="CDS.5:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/CDS.5/bioxmlio:location</type><value>[66:75](+)</value></property>
      <property><type>span/CDS.5/bioxmlio:instead_of</type><value>[66:&gt;75](+)</value></property>
      <property><type>span/CDS.5/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.5/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.5/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/CDS.5:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.5"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>67</start><end>69</end></span></seq_relationship></feature_span>
      <feature_span id="CDS.5:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>67</start><end>75</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="mRNA.2:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="mRNA.2">
      <type>transcript</type>
      <property><type>bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.6/bioxmlio:location</type><value>join{[93:99](-), [81:87](-)}</value></property>
      <property><type>span/CDS.6/bioxmlio:instead_of</type><value>[81:99](-)</value></property>
      <property><type>span/CDS.6/bioxmlio:absent</type><value>ID</value></property>
      <property><type>span/CDS.6/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/CDS.6/bioxmlio:absent</type><value>translation</value></property>
      <property><type>span/mRNA.2:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="CDS.6"><type>start_codon</type><seq_relationship type="query" seq="odd"><span><start>99</start><end>97</end></span></seq_relationship></feature_span>
      <feature_span id="mRNA.2:exon1"><type>exon</type><seq_relationship type="query" seq="odd"><span><start>99</start><end>82</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="polypeptide">
    <type>polypeptide</type>
    <seq_relationship type="query" seq="odd"><span><start>103</start><end>111</end></span></seq_relationship>
    <property><type>bioxmlio:absent</type><value>ID</value></property>
  </annotation>
  <?bioxmlio {"version":2,"for":"odd","annotations":{"topology":"linear","data_file_division":"SYN","date":"01-JAN-2000","accessions":["odd"]}}?>
</game>
