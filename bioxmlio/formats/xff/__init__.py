"""XFF, the feature format of BioJava and DAS."""
