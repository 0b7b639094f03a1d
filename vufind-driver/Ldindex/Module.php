<?php

// Copyright (c) the ldindex contributors. MIT licence: see LICENSE in this folder.
// SPDX-License-Identifier: MIT

namespace Ldindex;

use VuFind\RecordDriver\SolrDefaultFactory;
use VuFind\RecordTab\HoldingsILSFactory;

/** Tells VuFind what to do with the record_format "ldindex". */
class Module
{
    public function getConfig(): array
    {
        return ['vufind' => ['plugin_managers' => [
            'recorddriver' => [
                'aliases' => ['solrldindex' => SolrLdindex::class],
                'factories' => [SolrLdindex::class => SolrDefaultFactory::class],
            ],
            'recordtab' => [
                'aliases' => [\VuFind\RecordTab\HoldingsILS::class => HoldingsILS::class],
                'factories' => [HoldingsILS::class => HoldingsILSFactory::class],
            ],
        ]]];
    }
}
