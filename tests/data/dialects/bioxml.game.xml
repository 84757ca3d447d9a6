<bx-game:game xmlns:bx-game="urn:example:game" xmlns:bx-feature="urn:example:feature" xmlns:bx-seq="urn:example:seq" xmlns:bx-link="urn:example:link">
  <bx-seq:seq bx-seq:id="s" bx-seq:type="dna" bx-seq:length="300"/>
  <bx-feature:feature bx-feature:id="piece" bx-feature:parent="hit">
    <bx-feature:type>match_part</bx-feature:type>
    <bx-feature:seq_relationship bx-feature:type="query">
      <bx-link:ref_link bx-link:ref="s"/>
      <bx-feature:span><bx-feature:start>21</bx-feature:start><bx-feature:end>24</bx-feature:end></bx-feature:span>
      <bx-feature:alignment>ACGT</bx-feature:alignment>
    </bx-feature:seq_relationship>
    <bx-feature:seq_relationship bx-feature:type="subject" bx-feature:seq="other">
      <bx-feature:span><bx-feature:start>9</bx-feature:start><bx-feature:end>6</bx-feature:end></bx-feature:span>
    </bx-feature:seq_relationship>
    <bx-feature:seq_relationship bx-feature:type="peer" bx-feature:seq="third">
      <bx-feature:span><bx-feature:start>1</bx-feature:start><bx-feature:end>4</bx-feature:end></bx-feature:span>
    </bx-feature:seq_relationship>
  </bx-feature:feature>
  <bx-feature:feature bx-feature:id="hit">
    <bx-feature:type>match</bx-feature:type>
    <bx-feature:description>A hit</bx-feature:description>
    <bx-feature:seq_relationship bx-feature:seq="s">
      <bx-feature:span bx-feature:either_dir="TRUE"><bx-feature:start>11</bx-feature:start><bx-feature:end>90</bx-feature:end></bx-feature:span>
    </bx-feature:seq_relationship>
  </bx-feature:feature>
  <bx-feature:feature bx-feature:id="site">
    <bx-feature:type>insertion_site</bx-feature:type>
    <bx-feature:seq_relationship>
      <bx-feature:span bx-feature:between="TRUE"><bx-feature:start>123</bx-feature:start><bx-feature:end>124</bx-feature:end></bx-feature:span>
    </bx-feature:seq_relationship>
  </bx-feature:feature>
</bx-game:game>
