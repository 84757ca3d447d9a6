<game>
  <seq id="s" type="DNA" length="700" maturity="primary">
    <name>clone seven</name>
    <dbxref><xref_db>ExampleDB</xref_db><xref_db_id>S7</xref_db_id></dbxref>
    <map_position type="cytological"><map>2R</map><span><start>35A</start><end>35B</end></span></map_position>
    <source><species>Exemplum fictum</species><tissue>wing</tissue><stage>adult</stage></source>
    <project>An example</project>
    <clone><dbxref><xref_db>Clones</xref_db></dbxref><description>on request</description></clone>
    <parent><type>library</type><value>L1</value></parent>
  </seq>
  <annotation id="a" seq="s">
    <name>alpha</name>
    <gene association="HOMOLOG"><dbxref><xref_db>Other</xref_db><xref_db_id>H1</xref_db_id></dbxref><name>beta</name></gene>
    <aspect><dbxref><xref_db>GO</xref_db><xref_db_id>GO:0005634</xref_db_id></dbxref><cellular_component>nucleus</cellular_component></aspect>
    <feature_set id="f">
      <type>region</type>
      <creation_date>1999-06-05</creation_date>
      <evidence type="experiment" result="c1"><description>seen twice</description></evidence>
      <feature_span>
        <type>exact</type>
        <seq_relationship seq="s" type="query"><span><offset>339</offset><length>226</length></span></seq_relationship>
        <tag_residues offset="2"><residues>ACGT</residues></tag_residues>
      </feature_span>
      <feature_span>
        <type>open</type>
        <seq_relationship seq="s"><fuzzy_span>
          <fuzzy_start site_operator="less_than"><span><offset>344</offset><length>1</length></span></fuzzy_start>
          <fuzzy_end site_operator="greater_than"><span><offset>499</offset><length>1</length></span></fuzzy_end>
        </fuzzy_span></seq_relationship>
      </feature_span>
      <feature_span>
        <type>within</type>
        <seq_relationship seq="s"><fuzzy_span>
          <fuzzy_start><span><offset>121</offset><length>12</length></span></fuzzy_start>
          <fuzzy_end><span><offset>203</offset><length>18</length></span></fuzzy_end>
        </fuzzy_span></seq_relationship>
      </feature_span>
      <feature_span>
        <type>between</type>
        <seq_relationship seq="s"><span between="TRUE"><offset>122</offset><length>1</length></span></seq_relationship>
      </feature_span>
    </feature_set>
  </annotation>
  <experimental_analysis seq="s">
    <experimental_conclusion id="c1">It is expressed.</experimental_conclusion>
    <citation type="Personal_communication"><title>A letter</title><date>1999</date></citation>
  </experimental_analysis>
</game>
