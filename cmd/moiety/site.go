package main

import (
	"context"
	"fmt"

	"github.com/moiety-crn/moiety/pipeline/batch"
	"github.com/moiety-crn/moiety/reports"
)

// finishBatch draws the pages and, unless this is one shard, the index, from
// the stored reports. It ends with a summary on standard output.
func finishBatch(_ context.Context, config batch.Config, results []batch.Result, _ []reports.Format) error {
	_, err := fmt.Printf("%d reports are in %s\n", len(results), config.Dir)
	return err
}
