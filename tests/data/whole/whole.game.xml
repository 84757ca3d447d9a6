<?xml version="1.0" encoding="UTF-8"?>
<game>
  <seq id="tile" type="DNA" length="120" immigrant="virus">
    <name>Lantern tile</name>
    <dbxref><xref_db>LampDB</xref_db><xref_db_id>T0001</xref_db_id></dbxref>
    <map_position type="cytological" seq="tile"><map>3L</map><span><start>61A</start><end>61C</end></span></map_position>
    <map_position type="linear"><map>arm3L</map><span><start>5001</start><end>5120</end></span></map_position>
    <source><species>Lucerna ficta</species><tissue>light organ</tissue><stage>third instar</stage></source>
    <project>Lantern survey</project>
    <clone>
      <dbxref><xref_db>CloneBank</xref_db><xref_db_id>BAC17</xref_db_id></dbxref>
      <span><start>5</start><end>110</end></span>
      <description>the seventeenth BAC</description>
    </clone>
    <description>A made-up tile</description>
    <residues>
      CCGTTACGGAATGGCTAAAGTAAGTCCCTTTCAGGGTTGCTAACCGGATTACAGCTTGAC
      GATCCGTAGGCTTAACGGTTCAGATCGGATTACCGGATAGCTAGGCTTACGATCGGATCA
    </residues>
    <parent><type>scaffold</type><value>scaffold 9</value></parent>
  </seq>
  <seq id="est" type="RNA" length="80" maturity="primary" transcript_function="snoRNA"><name>A clone's end</name></seq>
  <annotation id="wick" seq="tile">
    <name>wick locus</name>
    <dbxref><xref_db>LampDB</xref_db><xref_db_id>G0001</xref_db_id></dbxref>
    <gene association="IS">
      <dbxref><xref_db>NameDB</xref_db><xref_db_id>N0001</xref_db_id></dbxref>
      <name>wck</name><synonym>burner</synonym><species>Lucerna vera</species>
      <description>keeps the flame</description>
    </gene>
    <gene association="PARALOG" annotation="odds">
      <dbxref><xref_db>NameDB</xref_db><xref_db_id>N0002</xref_db_id></dbxref>
      <name>taper</name><synonym>candle</synonym><species>Lucerna alia</species>
      <description>its twin</description>
    </gene>
    <aspect><dbxref><xref_db>GO</xref_db><xref_db_id>0016491</xref_db_id></dbxref><function>oxidoreductase activity</function></aspect>
    <aspect><dbxref><xref_db>GO</xref_db><xref_db_id>0008218</xref_db_id></dbxref><process>bioluminescence</process></aspect>
    <aspect><dbxref><xref_db>GO</xref_db><xref_db_id>0005777</xref_db_id></dbxref><cellular_component>peroxisome</cellular_component></aspect>
    <description>A gene of two exons</description>
    <feature_set id="wick-RA" annotation="wick" produces_seq="wick-cDNA">
      <name>wick A</name><type>transcript</type>
      <author>curator1</author><creation_date>1999-08-01</creation_date><version>3</version>
      <evidence type="homology" result="hsp">
        <dbxref><xref_db>dbEST</xref_db><xref_db_id>E0001</xref_db_id></dbxref><description>one EST</description>
      </evidence>
      <parent><type>operon</type><value>light operon</value></parent>
      <description>the only isoform</description>
      <feature_span>
        <type>exon</type>
        <seq_relationship seq="tile" type="query"><span><start>5</start><end>19</end></span></seq_relationship>
        <evidence type="experiment" result="seen"/>
        <tag_residues offset="2"><residues>CGGAATG</residues></tag_residues>
      </feature_span>
      <feature_span><type>exon</type><seq_relationship seq="tile" type="query"><span><start>35</start><end>50</end></span></seq_relationship></feature_span>
      <seq id="wick-cDNA" type="RNA" produced_by="wick-RA" length="31" maturity="processed" transcript_function="mRNA"/>
    </feature_set>
  </annotation>
  <annotation id="odds" seq="tile">
    <feature_set id="odd-spans">
      <type>misc_feature</type>
      <feature_span><type>insertion_site</type><seq_relationship seq="tile" type="query"><span between="TRUE"><start>60</start><end>61</end></span></seq_relationship></feature_span>
      <feature_span><type>repeat_region</type><seq_relationship seq="tile" type="query"><span either_dir="TRUE"><start>63</start><end>70</end></span></seq_relationship></feature_span>
      <feature_span><type>promoter</type><seq_relationship seq="tile" type="query"><fuzzy_span>
        <fuzzy_start><span><start>72</start><end>75</end></span></fuzzy_start>
        <fuzzy_end><span><start>85</start><end>88</end></span></fuzzy_end>
      </fuzzy_span></seq_relationship></feature_span>
      <feature_span><type>enhancer</type>
        <seq_relationship seq="tile" type="query"><span><start site_operator="less_than">91</start><end site_operator="greater_than">110</end></span></seq_relationship>
        <seq_relationship seq="est" type="peer"><span><start>11</start><end>30</end></span></seq_relationship>
      </feature_span>
    </feature_set>
  </annotation>
  <computational_analysis seq="tile">
    <type>similarity</type>
    <database><name>lamp ESTs</name><date>1999-05-01</date><version>release 4</version></database>
    <program>blastn</program><date>1999-06-01</date><version>2.0a</version>
    <parameter><type>wordsize</type><value>11</value></parameter>
    <result_set>
      <score>41</score>
      <dbxref><xref_db>dbEST</xref_db><xref_db_id>E0002</xref_db_id></dbxref>
      <output><type>expect</type><value>0.002</value></output>
      <result_span id="hsp">
        <score>19</score><type>HSP</type>
        <seq_relationship seq="tile" type="query"><span><start>5</start><end>12</end></span><alignment>TACG-GAAT</alignment></seq_relationship>
        <seq_relationship seq="est" type="subject"><span><start>2</start><end>10</end></span><alignment>TACGAGAAT</alignment></seq_relationship>
        <output><type>identity</type><value>88</value></output>
      </result_span>
      <parent><type>cluster</type><value>cluster 5</value></parent>
    </result_set>
  </computational_analysis>
  <experimental_analysis seq="tile">
    <experimental_conclusion id="seen">The first exon is transcribed</experimental_conclusion>
    <citation type="Journal">
      <dbxref><xref_db>PubMed</xref_db><xref_db_id>1</xref_db_id></dbxref>
      <title>A made-up gene</title><journal>J. Examples</journal><date>1999</date>
      <author>Author,A.</author><author>Author,B.</author><volume>7</volume><pages>1-9</pages>
    </citation>
    <description>RT-PCR</description>
  </experimental_analysis>
</game>
