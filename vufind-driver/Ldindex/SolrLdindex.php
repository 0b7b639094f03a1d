<?php

// Copyright (c) the ldindex contributors. MIT licence: see LICENSE in this folder.
// SPDX-License-Identifier: MIT

namespace Ldindex;

/** A MARC record that the library system does not know, and is never asked about. */
class SolrLdindex extends \VuFind\RecordDriver\SolrMarc
{
    protected function hasILS()
    {
        return false;
    }

    /** Variant names find a record, and are not for showing under a result. */
    public function getHighlightedSnippet()
    {
        $this->forbiddenSnippetFields = array_unique([...$this->forbiddenSnippetFields, 'author_additional']);
        return parent::getHighlightedSnippet();
    }

    /** The subtitle has the part already, for VuFind's default page, and the heading would show it twice. */
    public function getTitleSection()
    {
        return '';
    }

    /** VuFind's schema has no field for it, so citations would give only the first page. */
    public function getContainerEndPage()
    {
        return preg_match('/\bp\. \w+-(\w+)$/', $this->getContainerReference(), $pages) ? $pages[1] : '';
    }

    /** "Published in" names the journal already. With marc_links in config.ini, field 773 would name it again. */
    public function getAllRecordLinks()
    {
        $links = parent::getAllRecordLinks() ?? [];
        if ($this->getContainerTitle()) {
            $links = array_values(array_filter($links, fn ($link) => $link['title'] !== 'note_773'));
        }
        return $links ?: null;
    }
}
