-- Deletes the rows that another of the data set's tables has too.
MERGE INTO :table stored
USING (SELECT DISTINCT :key FROM :view WHERE stored_in IN (:others)) copies
ON :same_key
WHEN MATCHED THEN DELETE
